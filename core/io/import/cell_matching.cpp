#include "core/io/import/cell_matching.h"

#include "core/data/barcodes.h"
#include "core/data/lists.h"
#include "core/io/files/text.h"
#include "core/io/import/plain_names.h"

#include <algorithm>
#include <cctype>
#include <unordered_map>

namespace veloscope {
namespace {

/// Two 10x samples share about 1% of their barcodes by chance.
constexpr double leastOverlap = 0.2;
/// A barcode in more rows identifies nothing, and would make the work quadratic.
constexpr std::size_t mostRepeats = 1000;
constexpr int severalRows = -2;

void countMatches(CellMatching& matching) {
    matching.contested += static_cast<int>(std::ranges::count(matching.rowOfCell, severalRows));
    std::ranges::replace(matching.rowOfCell, severalRows, -1);
    matching.matched = static_cast<int>(std::ranges::count_if(matching.rowOfCell, [](int row) { return row >= 0; }));
}

CellMatching matchExactly(const NamedCells& cells, const NamedCells& rows, const Progress& progress) {
    std::unordered_map<std::string_view, int> rowOfName(rows.names.size());
    for (int row = 0; row < std::ssize(rows.names); ++row) {
        progress.throwIfCancelled();
        if (const auto [place, isNew] = rowOfName.emplace(rows.names[row], row); !isNew) {
            place->second = severalRows;
        }
    }
    rowOfName.erase("");
    CellMatching matching;
    for (const std::string& name : cells.names) {
        progress.throwIfCancelled();
        const auto place = rowOfName.find(name);
        matching.rowOfCell.push_back(place == rowOfName.end() ? -1 : place->second);
    }
    countMatches(matching);
    return matching;
}

/// The names that share a sample and a tag.
struct NameGroup {
    std::string sample;
    std::string tag;
    std::vector<int> members;
};

struct SplitNames {
    std::vector<std::string> barcodes;
    std::vector<int> groupOf;
    std::vector<NameGroup> groups;

    SplitNames(const NamedCells& cells, std::vector<CellName> names, const Progress& progress) {
        std::map<std::pair<std::string, std::string>, int> known;
        for (int i = 0; i < std::ssize(names); ++i) {
            progress.throwIfCancelled();
            CellName& name = names[i];
            const std::pair key(cells.samples.empty() ? std::string() : cells.samples[i], name.tag);
            const auto [place, isNew] = known.try_emplace(key, static_cast<int>(groups.size()));
            if (isNew) {
                groups.push_back({key.first, key.second, {}});
            }
            groups[place->second].members.push_back(i);
            groupOf.push_back(place->second);
            barcodes.push_back(std::move(name.barcode));
        }
    }
};

class BarcodeMatcher {
public:
    /// `plain` names repeat from sample to sample, so that sharing them proves little.
    BarcodeMatcher(SplitNames cells, SplitNames rows, bool plain, const Progress& progress)
        : cells_(std::move(cells)), rows_(std::move(rows)), plain_(plain), progress_(progress) {
        for (const NameGroup& group : rows_.groups) {
            matching_.tags.push_back(group.sample + group.tag);
        }
        for (int row = 0; row < std::ssize(rows_.barcodes); ++row) {
            progress.throwIfCancelled();
            rowsOfBarcode_[rows_.barcodes[row]].push_back(row);
        }
        std::erase_if(rowsOfBarcode_,
                      [](const auto& entry) { return entry.first.empty() || entry.second.size() > mostRepeats; });
        matching_.rowOfCell.assign(cells_.barcodes.size(), -1);
        certain_.assign(cells_.barcodes.size(), false);
    }

    CellMatching run(const std::map<std::string, std::string>& chosenTags) {
        for (const NameGroup& group : cells_.groups) {
            const auto chosen = chosenTags.find(group.sample);
            pairGroup(group, chosen == chosenTags.end() ? -1 : tagCalled(chosen->second));
        }
        releaseSharedRows();
        countMatches(matching_);
        // A table of some of the samples is no question.
        for (std::size_t i = 0; matching_.matched == 0 && i < conflicting_.size(); ++i) {
            noteUndecided(conflicting_[i]);
        }
        return std::move(matching_);
    }

private:
    /// The whole tag, or a start or end that only one has: "_2" for "-1_2".
    [[nodiscard]] int tagCalled(const std::string& text) const {
        const auto& tags = matching_.tags;
        const auto hasPart = [&](const std::string& tag) { return tag.starts_with(text) || tag.ends_with(text); };
        auto place = std::ranges::find(tags, text);
        if (place == tags.end() && !text.empty() && std::ranges::count_if(tags, hasPart) == 1) {
            place = std::ranges::find_if(tags, hasPart);
        }
        return place == tags.end() ? -1 : static_cast<int>(place - tags.begin());
    }

    [[nodiscard]] std::span<const int> rowsLike(int cell) const {
        progress_.throwIfCancelled();
        const auto place = rowsOfBarcode_.find(cells_.barcodes[cell]);
        return place == rowsOfBarcode_.end() ? std::span<const int>() : place->second;
    }

    /// The tags that fit a group, and whether the only one does so by name.
    [[nodiscard]] std::pair<std::vector<int>, bool> fittingTags(const NameGroup& group) const {
        std::map<int, double> overlap;
        for (const int cell : group.members) {
            for (const int row : rowsLike(cell)) {
                ++overlap[rows_.groupOf[row]];
            }
        }
        const auto share = [&](int tag) {
            return overlap.at(tag) /
                   static_cast<double>(std::min(group.members.size(), rows_.groups[tag].members.size()));
        };
        std::vector<int> tags;
        for (const auto& [tag, count] : overlap) {
            if (share(tag) >= leastOverlap) {
                tags.push_back(tag);
            }
        }
        std::ranges::stable_sort(tags, std::greater(), [&](int tag) { return overlap.at(tag); });
        const std::string prefix = group.tag.substr(0, group.tag.find(':'));
        for (const int tag : tags) {
            if (namesSample(matching_.tags[tag], group.sample) ||
                (prefix != group.tag && namesSample(matching_.tags[tag], prefix))) {
                return {{tag}, true};
            }
        }
        const int best = tags.empty() ? -1 : tags.front();
        std::erase_if(
            tags, [&](int tag) { return share(tag) < 0.8 * share(best) || overlap.at(tag) < 0.02 * overlap.at(best); });
        return {tags, false};
    }

    void pairGroup(const NameGroup& group, int chosenTag) {
        auto [tags, certain] = chosenTag >= 0 ? std::pair(std::vector{chosenTag}, true) : fittingTags(group);
        const auto conflicts = [&](int tag) { return tagsConflict(group.sample, group.tag, matching_.tags[tag]); };
        if (plain_ && !certain && std::erase_if(tags, conflicts) > 0 && tags.empty()) {
            conflicting_.push_back(group.sample);
        }
        std::ranges::sort(tags);
        std::size_t found = 0;
        std::size_t doubtful = 0;
        for (const int cell : group.members) {
            int& match = matching_.rowOfCell[cell];
            for (const int row : rowsLike(cell)) {
                if (std::ranges::binary_search(tags, rows_.groupOf[row])) {
                    match = match == -1 ? row : severalRows;
                }
            }
            certain_[cell] = certain;
            found += match != -1 ? 1 : 0;
            doubtful += match == severalRows ? 1 : 0;
        }
        // Several tags are right for a pooled run, whose cells they divide. They are rivals if they claim the
        // same cells (plates), or if the sample has barcodes enough to fit anything (an unfiltered matrix).
        if (tags.size() > 1 && (5 * doubtful > found || 3 * found < group.members.size())) {
            for (const int cell : group.members) {
                matching_.rowOfCell[cell] = -1;
            }
            noteUndecided(group.sample);
            return;
        }
        if (!tags.empty()) {
            matching_.tagOf.emplace(group.sample, matching_.tags[tags.front()]);
        }
    }

    void noteUndecided(const std::string& sample) {
        if (std::ranges::count(matching_.undecidedSamples, sample) == 0) {
            matching_.undecidedSamples.push_back(sample);
        }
    }

    /// A row that several cells claim goes to none, unless the sample of just one was named.
    void releaseSharedRows() {
        std::vector<int> claims(rows_.barcodes.size());
        std::vector<int> certainClaims(rows_.barcodes.size());
        for (std::size_t cell = 0; cell < certain_.size(); ++cell) {
            if (const int row = matching_.rowOfCell[cell]; row >= 0) {
                ++claims[row];
                certainClaims[row] += certain_[cell] ? 1 : 0;
            }
        }
        for (const NameGroup& group : cells_.groups) {
            std::size_t claimed = 0;
            std::size_t lost = 0;
            bool toNamedSample = false;
            for (const int cell : group.members) {
                int& row = matching_.rowOfCell[cell];
                claimed += row >= 0 ? 1 : 0;
                if (row >= 0 && claims[row] > 1 && !(certain_[cell] && certainClaims[row] == 1)) {
                    ++lost;
                    toNamedSample |= certainClaims[row] == 1;
                    row = certainClaims[row] == 1 ? -1 : severalRows;
                }
            }
            // Losing many rows shows that the overlap came from a shared set of barcodes, not from the same cells.
            if (5 * lost > claimed && lost > 5) {
                for (const int cell : group.members) {
                    matching_.rowOfCell[cell] = -1;
                }
                matching_.tagOf.erase(group.sample);
                if (!toNamedSample) {
                    noteUndecided(group.sample);
                }
            }
        }
    }

    SplitNames cells_;
    SplitNames rows_;
    bool plain_;
    std::vector<std::string> conflicting_;
    const Progress& progress_;
    std::unordered_map<std::string_view, std::vector<int>> rowsOfBarcode_;
    std::vector<bool> certain_;
    CellMatching matching_;
};

CellMatching matchByParts(const NamedCells& cells, const NamedCells& rows,
                          const std::map<std::string, std::string>& chosenTags, const Progress& progress) {
    const auto haveBarcodes = [](const NamedCells& side) {
        return 2 * std::ranges::count_if(side.names, hasBarcode) >
               std::ssize(side.names) - std::ranges::count(side.names, "");
    };
    const bool plain = !haveBarcodes(cells) && !haveBarcodes(rows);
    const auto match = [&](std::vector<CellName> ofCells, std::vector<CellName> ofRows) {
        return BarcodeMatcher({cells, std::move(ofCells), progress}, {rows, std::move(ofRows), progress}, plain,
                              progress)
            .run(chosenTags);
    };
    if (!plain) {
        const auto split = [](const NamedCells& side) { return mapped<CellName>(side.names, splitCellName); };
        return match(split(cells), split(rows));
    }
    CellMatching best;
    best.rowOfCell.assign(cells.names.size(), -1);
    for (const SampleWords treatment : {SampleWords::Keep, SampleWords::Strip, SampleWords::Rotate}) {
        for (const int side : {0, 1}) {
            auto split = side == 0 ? splitPlainNames(cells, rows, treatment, progress)
                                   : splitPlainNames(rows, cells, treatment, progress);
            if (split[0].empty()) {
                continue;
            }
            CellMatching found = match(std::move(split[side]), std::move(split[1 - side]));
            if (found.matched > best.matched || (best.matched == 0 && best.undecidedSamples.empty())) {
                best = std::move(found);
            }
        }
        if (best.matched > 0 || !best.undecidedSamples.empty()) {
            break;
        }
    }
    return best;
}

} // namespace

bool namesSample(std::string_view tag, std::string_view sample) {
    const std::string text = lowerCase(tag);
    const std::string word = lowerCase(sample);
    const auto isBoundary = [&](std::size_t place) {
        return place >= text.size() || std::isalnum(static_cast<unsigned char>(text[place])) == 0;
    };
    // A number alone may be the "-1" that every barcode has.
    if (word.find_first_not_of("0123456789") == std::string::npos) {
        return false;
    }
    for (auto place = text.find(word); place != std::string::npos; place = text.find(word, place + 1)) {
        if (isBoundary(place - 1) && isBoundary(place + word.size())) {
            return true;
        }
    }
    return false;
}

CellMatching matchCells(const NamedCells& cells, const NamedCells& rows,
                        const std::map<std::string, std::string>& chosenTags, const Progress& progress) {
    CellMatching exact = matchExactly(cells, rows, progress);
    if (chosenTags.empty() && exact.matched == std::min(std::ssize(cells.names), std::ssize(rows.names))) {
        return exact;
    }
    // Exact names can mislead: every sample's barcodes end in -1 until an aggregation renumbers them.
    CellMatching byBarcode = matchByParts(cells, rows, chosenTags, progress);
    const bool chosen = !chosenTags.empty() && byBarcode.tags.size() > 1;
    return chosen || byBarcode.matched > exact.matched || exact.matched == 0 ? byBarcode : exact;
}

} // namespace veloscope
