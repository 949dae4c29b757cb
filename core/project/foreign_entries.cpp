// The half of ForeignEntries that finds the entries and decides which can follow.

#include "core/project/foreign_entries.h"

#include "core/data/name_lists.h"
#include "core/io/anndata/digest.h"
#include "core/io/anndata/elements.h"
#include "core/io/anndata/h5ad_writer.h"
#include "core/io/counts/h5ad_reader.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"
#include "core/io/tables/columns.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace veloscope {
namespace {

constexpr auto unreadableCause = "damaged, kept in another file or compressed in an unknown way";

bool isPartOfRaw(const std::string& path) { return path.starts_with("raw/") || path.starts_with("raw."); }

bool sameNumber(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

/// Whether `all` has these categories in this order, perhaps with others between.
bool keepsOrderOf(const std::vector<std::string>& all, const std::vector<std::string>& categories) {
    auto next = categories.begin();
    for (const std::string& category : all) {
        next += next != categories.end() && *next == category ? 1 : 0;
    }
    return next == categories.end();
}

/// The keys of a file's cells or genes. In a file that has changed, row numbers and repeated names may have come to
/// mean other rows, so they count only while the counts are the same.
std::vector<std::int64_t> trustedKeys(const SourceFile& source, const Hdf5Node& root, const char* frame, bool changed,
                                      const Progress& progress) {
    std::vector<std::string> names = readRowNames(root.at(frame), progress);
    std::vector<std::int64_t> keys = keysOfNames(names);
    if (changed && (areRowNumbers(names) || !makeUnique(names).empty())) {
        if (const auto counts = root.find(source.countsPath); !counts || digestOf(*counts) != source.countsDigest) {
            keys.clear();
        }
    }
    return keys;
}

} // namespace

ForeignEntries::ForeignEntries(const Analysis& analysis, const std::vector<SourceFile>& sources,
                               const Progress& progress)
    : analysis_(analysis), progress_(progress) {
    const Dataset& input = *analysis_.input;
    for (SourceFile source : sources) {
        // After a step that picked cells or genes without selectInSources(), a named loss beats shifted rows.
        if (source.cells.size() != input.cellNames.size()) {
            source.cells.assign(input.cellNames.size(), 0);
        }
        if (source.genes.size() != input.geneNames.size()) {
            source.genes.assign(input.geneNames.size(), 0);
        }
        addSource(source);
    }
    match("obs", input.cellColumns);
    match("var", input.geneColumns);
    match("obsm", input.embeddings);
    for (auto entry = entries_.begin(); entry != entries_.end();) {
        const auto current = entry++;
        if (const std::string obstacle = obstacleTo(*current); !obstacle.empty()) {
            giveUp(current, obstacle);
            entry = entries_.begin(); // others may have gone with it
        }
    }
}

std::shared_ptr<const ForeignEntries::Places> ForeignEntries::placesOf(const std::vector<std::int64_t>& wanted,
                                                                       const std::vector<std::int64_t>& stored) {
    std::unordered_map<std::int64_t, int> placeOf(stored.size());
    for (int place = 0; place < std::ssize(stored); ++place) {
        placeOf.emplace(stored[place], place);
    }
    Places places{{}, std::ssize(stored)};
    for (const std::int64_t key : wanted) {
        const auto found = placeOf.find(key);
        places.ofInput.push_back(found == placeOf.end() ? -1 : found->second);
    }
    return std::make_shared<const Places>(std::move(places));
}

void ForeignEntries::addSource(const SourceFile& source) {
    const std::string file = fileName(source.path);
    const std::optional<FileStamp> stamp = stampOf(source.path);
    std::vector<std::string> missing = source.unread;
    const char* cause = stamp ? "the file can no longer be read" : "the file has been moved or deleted";
    try {
        const Hdf5Node root = Hdf5Node::openFile(source.path);
        const bool changed = stamp != source.stamp;
        addEntries(source, root,
                   {{Axis::Cells, trustedKeys(source, root, "obs", changed, progress_)},
                    {Axis::Genes, trustedKeys(source, root, "var", changed, progress_)}});
        for (const std::string& path : entriesOf(root)) {
            std::erase(missing, path);
        }
        for (const char* slot : {"obs", "var"}) {
            indexKeys_.try_emplace(slot, root.at(slot).textAttribute("_index"));
        }
        stamps_[source.path] = stamp.value_or(FileStamp());
        cause = "no longer in the file";
    } catch (const Error&) {
        progress_.throwIfCancelled();
    }
    if (!missing.empty()) {
        losses_[{file, cause}] = missing;
    }
}

void ForeignEntries::addEntries(const SourceFile& source, const Hdf5Node& root,
                                const std::map<Axis, std::vector<std::int64_t>>& keys) {
    const std::string file = fileName(source.path);
    std::map<Axis, std::shared_ptr<const Places>> places{{Axis::Cells, placesOf(source.cells, keys.at(Axis::Cells))},
                                                         {Axis::Genes, placesOf(source.genes, keys.at(Axis::Genes))}};
    readKeys_.clear();
    const Ownership ownership(root);
    const std::vector<std::string> paths = entriesOf(root);
    for (const std::string& path : paths) {
        progress_.throwIfCancelled();
        const Ownership::State state = ownership.stateOf(path);
        if (state == Ownership::State::Rearranged) {
            losses_[{file, "replaced by new results, with any changes that were made to them"}] = {
                "the earlier results"};
        }
        if (state == Ownership::State::Ours || state == Ownership::State::Rearranged) {
            continue;
        }
        try {
            const std::array<Axis, 2> axes = axesOf(path);
            Entry entry{path, file, {{root.at(path), {places[axes[0]], places[axes[1]]}}}};
            const Hdf5Node& element = entry.parts[0].element;
            // Nothing, or only the counts again.
            if ((path == "X" && root.sameMember(path, root.find(source.countsPath).value_or(root))) ||
                (path == "X" && !element.isGroup() && element.shape().empty())) {
                continue;
            }
            // In an ordinary file, X becomes ours.
            if (path == "X" && !isProject(root)) {
                entry.path = "layers/X_input";
                while (std::ranges::count(paths, entry.path) > 0) {
                    entry.path += "_input";
                }
            }
            addRemainders(source, root, entry, path);
            merge(std::move(entry));
        } catch (const Error&) {
            losses_[{file, unreadableCause}].push_back(path);
        }
    }
}

/// A remainder belongs to the values that it was cut from, so not to others that have since taken their key.
void ForeignEntries::addRemainders(const SourceFile& source, const Hdf5Node& root, Entry& entry,
                                   const std::string& storedPath) {
    const auto group = root.find(remaindersGroup);
    const auto tiles = group ? group->find(digestOf(storedPath)) : std::nullopt;
    if (!tiles || tiles->at("digest").text() != digestOf(entry.parts[0].element)) {
        return;
    }
    const std::array<Axis, 2> axes = axesOf(storedPath);
    for (const char* name : {"other_rows", "other_columns"}) {
        if (const auto tile = tiles->find(name)) {
            Part part{tile->at("values"), {}};
            for (int side = 0; side < 2 && axes[side] != Axis::None; ++side) {
                const auto keys = tile->at(side == 0 ? "rows" : "columns").numbers<std::int64_t>(progress_);
                auto& places = readKeys_[{axes[side], keys}];
                if (!places) {
                    places = placesOf(axes[side] == Axis::Cells ? source.cells : source.genes, keys);
                }
                part.places[side] = places;
            }
            entry.parts.push_back(std::move(part));
        }
    }
}

/// Stacked samples share an entry with rows of cells. Of any other entry, the first sample's is kept.
void ForeignEntries::merge(Entry entry) {
    const auto earlier = find(entry.path);
    if (earlier == entries_.end()) {
        entries_.push_back(std::move(entry));
    } else if (axesOf(entry.path)[0] == Axis::Cells) {
        std::ranges::move(entry.parts, std::back_inserter(earlier->parts));
        ++earlier->sources;
    } else if (digestOf(entry.parts[0].element) != digestOf(earlier->parts[0].element)) {
        losses_[{entry.file, "an earlier sample has other values under that key"}].push_back(entry.path);
        if (isPartOfRaw(entry.path)) {
            earlier->sources = 0;
        }
    }
}

/// Pairs the input's items with the entries that they were read from. An entry that no longer holds what the user
/// sees gives way to that.
template <class T> void ForeignEntries::match(const std::string& slot, const std::vector<T>& items) {
    for (const bool exact : {true, false}) {
        for (std::size_t place = 0; place < items.size(); ++place) {
            const std::string key = storedKeys({items[place].name}).front();
            for (const std::string& name : {items[place].name, key, key + "_input", key + "_input_input"}) {
                const auto entry = find((slot + '/').append(name));
                if (matches_.contains({slot, place}) || entry == entries_.end() || entry->inDataset) {
                    continue;
                }
                if (exact ? holds(*entry, items[place]) : name == items[place].name || name == key) {
                    matches_[{slot, place}] = entry->path;
                    entry->inDataset = true;
                    if (!exact) {
                        entries_.erase(entry);
                    }
                }
            }
        }
    }
}

bool ForeignEntries::holds(const Entry& entry, const Column& column) const {
    return std::ranges::all_of(entry.parts, [&](const Part& part) {
        std::optional<Column> stored;
        try {
            stored = readColumn(part.element, {}, progress_);
        } catch (const Error&) {
            return false;
        }
        const Places& places = *part.places[0];
        if (!stored || rowCount(*stored) != places.count || std::ssize(places.ofInput) != rowCount(column) ||
            (stored->kind == Column::Kind::Categorical && !keepsOrderOf(column.categories, stored->categories))) {
            return false;
        }
        const bool numeric = column.isNumeric() && stored->isNumeric();
        for (int row = 0; row < rowCount(column); ++row) {
            const int place = places.ofInput[row];
            if (place >= 0 && !(numeric ? sameNumber(column.numbers[row], stored->numbers[place])
                                        : column.text(row) == stored->text(place))) {
                return false;
            }
        }
        return true;
    });
}

bool ForeignEntries::holds(const Entry& entry, const Embedding& embedding) const {
    return std::ranges::all_of(entry.parts, [&](const Part& part) {
        const Places& places = *part.places[0];
        std::optional<Matrix<float>> stored;
        try {
            stored = readCoordinates(part.element, static_cast<int>(places.count), progress_);
        } catch (const Error&) {
            return false;
        }
        bool same = stored && std::ssize(places.ofInput) == embedding.coordinates.rows();
        for (int row = 0; same && row < embedding.coordinates.rows(); ++row) {
            const int place = places.ofInput[row];
            same = place < 0 || std::ranges::equal(embedding.coordinates.row(row), stored->row(place), sameNumber);
        }
        return same;
    });
}

std::string ForeignEntries::obstacleTo(const Entry& entry) const {
    if (entry.sources == 0) {
        return "the samples' raw genes differ";
    }
    if (axesOf(entry.path)[0] == Axis::None) {
        return {};
    }
    try {
        if (entry.sources > 1 && entry.path.starts_with("obsm/") && entry.parts[0].element.isNumeric()) {
            return "coordinates made for each sample alone cannot be compared";
        }
        return obstacleToGathering(piecesOf(entry, analysedOf(entry)));
    } catch (const Error&) {
        return unreadableCause;
    }
}

void ForeignEntries::giveUp(std::list<Entry>::iterator entry, const std::string& cause) {
    const bool raw = isPartOfRaw(entry->path); // it is of no use in parts
    if (!entry->inDataset) {
        const std::string name = entry->path == "layers/X_input" ? "X (layers/X_input)" : entry->path;
        losses_[{entry->file, cause.empty() ? unreadableCause : cause}].push_back(raw ? "raw" : name);
    }
    entries_.erase(entry);
    std::erase_if(entries_, [&](const Entry& other) { return raw && isPartOfRaw(other.path); });
}

std::list<ForeignEntries::Entry>::iterator ForeignEntries::find(const std::string& path) {
    return std::ranges::find(entries_, path, &Entry::path);
}

std::vector<std::string> ForeignEntries::losses() const {
    return mapped<std::string>(losses_, [](const auto& loss) {
        const auto& [where, paths] = loss;
        return asUtf8(fmt::format("{} in {} ({})", fmt::join(paths, ", "), where.first, where.second));
    });
}

bool ForeignEntries::hasX() const { return std::ranges::count(entries_, "X", &Entry::path) > 0; }

std::string ForeignEntries::indexKey(const std::string& slot) const {
    const auto found = indexKeys_.find(slot);
    return found == indexKeys_.end() ? std::string() : found->second;
}

} // namespace veloscope
