#include "core/io/import/plain_names.h"

#include "core/data/lists.h"
#include "core/data/parse.h"
#include "core/io/files/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_set>

namespace veloscope {
namespace {

bool isDigitLetter(char c) { return c >= '0' && c <= '9'; }

bool isInWord(char c) {
    return isDigitLetter(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || static_cast<unsigned char>(c) > 127;
}

struct Word {
    std::size_t start = 0;
    std::size_t end = 0;
    std::string key;
};

/// Without what R and pandas make of numbers (X17, 1e+05, 17.0), and without velocyto's ".bam".
std::string restored(std::string_view name) {
    name.remove_suffix(name.ends_with(".bam") ? 4 : 0);
    name.remove_prefix(name.size() > 1 && name[0] == 'X' && isDigitLetter(name[1]) ? 1 : 0);
    const bool respelled = name.ends_with(".0") || name.find("e+") != std::string_view::npos;
    const auto number = respelled ? parseExactly<double>(name) : std::nullopt;
    return number ? fmt::format("{:.0f}", *number) : std::string(name);
}

std::vector<Word> wordsOf(std::string_view name) {
    constexpr std::size_t mostWords = 16; // the last takes the rest
    std::vector<Word> words;
    for (std::size_t i = 0; i < name.size(); ++i) {
        if (!isInWord(name[i])) {
            continue;
        }
        if (words.empty() || (words.back().end < i && words.size() < mostWords)) {
            words.push_back({i, i, {}});
        }
        Word& word = words.back();
        word.end = i + 1;
        const bool startsNumber = word.key.empty() || !isDigitLetter(word.key.back());
        if (name[i] != '0' || !startsNumber || i + 1 == name.size() || !isDigitLetter(name[i + 1])) {
            word.key += lowerCase(name.substr(i, 1));
        }
    }
    return words;
}

/// A run of words in a name, and the text around it.
struct Cut {
    std::string key;
    std::pair<std::string, std::string> around;

    Cut(const std::string& name, std::span<const Word> run) {
        for (const Word& word : run) {
            key.append(key.empty() ? "" : "_").append(word.key);
        }
        if (!run.empty()) {
            around = {name.substr(0, run.front().start), name.substr(run.back().end)};
        }
    }
    [[nodiscard]] CellName name() const { return {key, around.first + around.second}; }
};

/// How many words all names of a sample start and end with.
struct SharedEnds {
    std::vector<Word> first;
    std::size_t lead = 0;
    std::size_t trail = 0;

    void add(const std::vector<Word>& words) {
        if (first.empty()) {
            first = words;
            lead = trail = words.size();
        }
        const auto same = [](const Word& a, const Word& b) { return a.key == b.key; };
        lead = std::min<std::size_t>(lead, std::ranges::mismatch(first, words, same).in1 - first.begin());
        trail = std::min<std::size_t>(
            trail,
            std::mismatch(first.rbegin(), first.rend(), words.rbegin(), words.rend(), same).first - first.rbegin());
    }
};

std::vector<CellName> bareNames(const NamedCells& cells, SampleWords treatment, const Progress& progress) {
    std::map<std::string, SharedEnds> endsOf;
    const auto partsOf = [&](std::size_t i) {
        progress.throwIfCancelled();
        CellName parts = splitCellName(cells.names[i]);
        parts.barcode = restored(parts.barcode);
        return std::pair(parts, &endsOf[(cells.samples.empty() ? "" : cells.samples[i]) + '\n' + parts.tag]);
    };
    for (std::size_t i = 0; treatment == SampleWords::Strip && i < cells.names.size(); ++i) {
        if (const auto [parts, ends] = partsOf(i); !parts.barcode.empty()) {
            ends->add(wordsOf(parts.barcode));
        }
    }
    std::vector<CellName> names;
    for (std::size_t i = 0; i < cells.names.size(); ++i) {
        const auto [parts, ends] = partsOf(i);
        std::vector<Word> words = wordsOf(parts.barcode);
        // The numbers of a split-pool barcode would make another cell's.
        if (treatment == SampleWords::Rotate && words.size() > 1 && !lettersOf(words[0].key).empty()) {
            std::ranges::rotate(words, words.begin() + 1);
            names.push_back({Cut(parts.barcode, words).key, parts.tag});
            continue;
        }
        std::span<const Word> run = words;
        if (ends->lead + ends->trail < run.size()) {
            run = run.subspan(ends->lead, run.size() - ends->lead - ends->trail);
        }
        names.push_back(Cut(parts.barcode, run).name());
        names.back().tag.insert(0, parts.tag);
    }
    return names;
}

/// The longest runs of words that are known names.
std::vector<Cut> cutsOf(const std::string& name, const std::unordered_set<std::string>& known) {
    const std::vector<Word> words = wordsOf(name);
    std::vector<Cut> cuts;
    for (std::size_t length = words.size(); length > 0 && cuts.empty(); --length) {
        for (std::size_t start = 0; start + length <= words.size(); ++start) {
            if (Cut cut(name, std::span(words).subspan(start, length)); known.contains(cut.key)) {
                cuts.push_back(std::move(cut));
            }
        }
    }
    return cuts;
}

std::set<std::string> wordKeys(std::string_view text, bool numbers) {
    std::set<std::string> keys;
    static const std::set<std::string> ofAligners{"aligned", "sortedbycoord", "out", "sorted", "dedup"};
    for (const Word& word : wordsOf(text)) {
        if (std::ranges::all_of(word.key, isDigitLetter) == numbers && !ofAligners.contains(word.key)) {
            keys.insert(word.key);
        }
    }
    return keys;
}

} // namespace

bool areSmallNumbers(std::span<const std::string> names, std::size_t rows) {
    return std::ranges::all_of(names, [&](const std::string& name) {
        return name.empty() || parseExactly<std::size_t>(name).value_or(4 * rows + 1) <= 4 * rows;
    });
}

std::array<std::vector<CellName>, 2> splitPlainNames(const NamedCells& bare, const NamedCells& tagged,
                                                     SampleWords treatment, const Progress& progress) {
    std::array<std::vector<CellName>, 2> split{bareNames(bare, treatment, progress), {}};
    auto keys = mapped<std::string>(split[0], &CellName::barcode);
    const std::unordered_set<std::string> known(keys.begin(), keys.end());
    std::vector<std::vector<Cut>> cuts;
    std::map<std::pair<std::string, std::string>, int> frequency;
    std::size_t found = 0;
    for (const std::string& name : tagged.names) {
        progress.throwIfCancelled();
        for (const Cut& cut : cuts.emplace_back(cutsOf(restored(name), known))) {
            ++frequency[cut.around];
        }
        found += cuts.back().empty() ? 0 : 1;
    }
    // Row 17 of one table is not "cell_17" of another, as one of them may count from 0. Small numbers are names only
    // if they have gaps, which a shift would hit.
    const std::size_t possible = std::min(known.size(), tagged.names.size());
    const bool small = areSmallNumbers(keys, std::max(bare.names.size(), tagged.names.size()));
    if (5 * found < possible || (small && (found < possible || areSmallNumbers(keys, keys.size() / 3 + 1)))) {
        return {};
    }
    constexpr std::size_t mostTags = 500;
    for (std::size_t i = 0; i < cuts.size(); ++i) {
        progress.throwIfCancelled();
        if (!cuts[i].empty()) {
            split[1].push_back(
                std::ranges::max(cuts[i], {}, [&](const Cut& cut) { return frequency.at(cut.around); }).name());
            continue;
        }
        // A name that was not found still counts for its tag, or a chance overlap would look complete.
        std::string& tag = split[1].emplace_back().tag;
        const std::string name = restored(tagged.names[i]);
        for (auto each = frequency.begin(); frequency.size() <= mostTags && each != frequency.end(); ++each) {
            const auto& [before, after] = each->first;
            if (name.starts_with(before) && name.ends_with(after) && before.size() + after.size() > tag.size()) {
                tag = before + after;
            }
        }
    }
    return split;
}

bool tagsConflict(std::string_view sample, std::string_view tag, std::string_view otherTag) {
    // What velocyto puts before the colon is often made up from a file's name.
    const auto afterColon = [](std::string_view text) { return text.substr(text.rfind(':') + 1); };
    for (const bool numbers : {false, true}) {
        const auto own = wordKeys(afterColon(tag), numbers);
        const auto other = wordKeys(afterColon(otherTag), numbers);
        if (!std::ranges::includes(own, other) && !std::ranges::includes(other, own)) {
            return true;
        }
    }
    const auto own = wordKeys(fmt::format("{} {}", sample, tag), false);
    return std::ranges::any_of(wordKeys(otherTag, false), [&](const std::string& word) {
        return !own.contains(word) && std::ranges::any_of(word, isDigitLetter) &&
               std::ranges::any_of(own, [&](const std::string& each) {
                   return lettersOf(each) == lettersOf(word) && std::ranges::any_of(each, isDigitLetter);
               });
    });
}

} // namespace veloscope
