// The half of ForeignEntries that writes.

#include "core/io/anndata/colours.h"
#include "core/io/anndata/digest.h"
#include "core/io/anndata/elements.h"
#include "core/io/files/text.h"
#include "core/project/cell_sets.h"
#include "core/project/foreign_entries.h"

#include <fmt/core.h>

#include <algorithm>

namespace veloscope {

bool ForeignEntries::claim(const std::string& slot, std::size_t place, const std::string& key) {
    const std::string path = slot + '/' + key;
    inputPaths_.insert(path);
    const auto match = matches_.find({slot, place});
    const auto entry = match == matches_.end() ? entries_.end() : find(match->second);
    if (entry != entries_.end()) {
        entry->claimed = path;
    }
    return entry != entries_.end();
}

bool ForeignEntries::claimColours(std::size_t place, const Column& column, const std::string& key) {
    const std::string path = "uns/" + key;
    if (place < analysis_.input->cellColumns.size() && !column.colours.empty()) {
        inputPaths_.insert(path);
    }
    const auto match = matches_.find({"obs", place});
    const auto entry = find(match == matches_.end() ? path : "uns/" + slotAndKey(match->second).second + "_colors");
    if (entry == entries_.end() || (!entry->claimed.empty() && entry->claimed != path)) {
        return false;
    }
    if (!column.colours.empty() && readColours(entry->parts[0].element, column.colours.size()) != column.colours) {
        entries_.erase(entry); // attached colours have taken their place
        return false;
    }
    entry->claimed = path;
    return true;
}

ForeignEntries::Selection ForeignEntries::analysedOf(const Entry& entry) const {
    Selection selection;
    const std::array<Axis, 2> axes = axesOf(entry.path);
    for (int side = 0; side < 2 && axes[side] != Axis::None; ++side) {
        selection[side] = axes[side] == Axis::Cells ? analysis_.cells->inputRows : analysis_.cells->genes;
    }
    return selection;
}

std::vector<Piece> ForeignEntries::piecesOf(const Entry& entry, const Selection& selection) {
    std::vector<Piece> pieces;
    for (const Part& part : entry.parts) {
        Piece piece{part.element, {}, {}, {}};
        bool supplies = true;
        for (int side = 0; side < 2 && part.places[side]; ++side) {
            const Places& places = *part.places[side];
            std::vector<int>& chosen = side == 0 ? piece.rows : piece.columns;
            for (const int wanted : selection[side]) {
                chosen.push_back(places.ofInput[wanted]);
            }
            piece.extent[side] = places.count;
            supplies = supplies && std::ranges::any_of(chosen, [](int place) { return place >= 0; });
        }
        if (supplies) {
            pieces.push_back(std::move(piece));
        }
    }
    return pieces;
}

const std::vector<std::string>& ForeignEntries::namesAlong(Axis axis) const {
    return axis == Axis::Cells ? analysis_.input->cellNames : analysis_.input->geneNames;
}

void ForeignEntries::write(const ElementWriter& root, const Entry& entry, const std::string& path) {
    const auto [slot, key] = slotAndKey(path);
    const ElementWriter parent = slot.empty() ? root : root.slot(slot, slot == "raw" ? "raw" : "dict");
    const Axis rows = axesOf(path)[0];
    if (rows == Axis::None) {
        parent.copy(key, entry.parts[0].element);
        return;
    }
    const Selection analysed = analysedOf(entry);
    gather(parent, key, piecesOf(entry, analysed), pick(namesAlong(rows), analysed[0]), progress_);
    writeRemainders(root, entry, path);
    if (slot == "obs" || slot == "var") {
        std::vector<std::string> order = columnKeysOf(parent.contents());
        if (std::ranges::count(order, key) == 0) {
            order.push_back(key);
            parent.stringsAttribute("column-order", order);
        }
    }
}

/// Other settings may bring the other cells and genes back, and the entry must then follow.
void ForeignEntries::writeRemainders(const ElementWriter& root, const Entry& entry, const std::string& path) {
    const std::array<Axis, 2> axes = axesOf(path);
    const Selection analysed = analysedOf(entry);
    Selection known;
    for (int side = 0; side < 2 && axes[side] != Axis::None; ++side) {
        for (int place = 0; place < std::ssize(namesAlong(axes[side])); ++place) {
            if (std::ranges::any_of(entry.parts,
                                    [&](const Part& part) { return part.places[side]->ofInput[place] >= 0; })) {
                known[side].push_back(place);
            }
        }
    }
    const std::array<Selection, 2> tiles{
        {{without(known[0], analysed[0]), known[1]}, {analysed[0], without(known[1], analysed[1])}}};
    for (int side = 0; side < 2; ++side) {
        const Selection& tile = tiles[side];
        const std::vector<Piece> pieces = tile[side].empty() ? std::vector<Piece>() : piecesOf(entry, tile);
        if (pieces.empty() || !obstacleToGathering(pieces).empty()) {
            continue;
        }
        const std::string name = digestOf(path);
        const ElementWriter remainder = root.slot(remaindersGroup).slot(name);
        if (!remainder.contents().find("path")) {
            remainder.text("path", path);
            remainder.text("digest", digestOf(root.contents().at(path)));
        }
        const char* tileName = side == 0 ? "other_rows" : "other_columns";
        const ElementWriter group = remainder.group(tileName);
        gather(group, "values", pieces, pick(namesAlong(axes[0]), tile[0]), progress_);
        for (int axis = 0; axis < 2 && axes[axis] != Axis::None; ++axis) {
            const char* key = axis == 0 ? "rows" : "columns";
            const auto [earlier, isNew] = writtenKeys_.try_emplace(
                {axes[axis], tile[axis]}, fmt::format("/{}/{}/{}/{}", remaindersGroup, name, tileName, key));
            if (isNew) {
                group.array(key, keysOfNames(pick(namesAlong(axes[axis]), tile[axis])));
            } else {
                group.link(key, earlier->second);
            }
        }
    }
}

void ForeignEntries::finish(const ElementWriter& root) {
    std::vector<std::string> ours = entriesOf(root.contents());
    std::erase_if(ours, [&](const std::string& path) { return inputPaths_.contains(path); });
    Ownership::record(root, ours);

    std::set<std::string> taken(ours.begin(), ours.end());
    taken.insert(inputPaths_.begin(), inputPaths_.end());
    for (const char* slot : {"obs", "var"}) {
        taken.insert(fmt::format("{}/{}", slot, indexKeyOf(root.contents().at(slot))));
    }
    for (const Entry& entry : entries_) {
        taken.insert(entry.claimed);
    }
    writtenKeys_.clear();
    double done = 0;
    for (auto entry = entries_.begin(); entry != entries_.end(); ++entry) {
        progress_.report("keeping the other entries", done++ / static_cast<double>(entries_.size()));
        std::string path = entry->claimed;
        if (path.empty()) {
            path = entry->path;
            // An entry that has the longer key already keeps it.
            const auto isAnothers = [&] { return path != entry->path && find(path) != entries_.end(); };
            while (isAnothers() || !taken.insert(path).second) {
                path += "_input";
            }
        }
        try {
            write(root, *entry, path);
        } catch (const WriteError&) {
            throw;
        } catch (const Error&) {
            requireUnchangedSources();
            giveUp(entry, {});
            throw GivenUp();
        }
    }
    requireUnchangedSources();
    entries_.clear(); // closes the sources: the new file may replace one, and Windows replaces no open file
}

void ForeignEntries::requireUnchangedSources() const {
    for (const auto& [file, stamp] : stamps_) {
        if (stampOf(file).value_or(stamp) != stamp) {
            throw Error(fmt::format("{} changed while it was being read for the save, so nothing was written. Save "
                                    "again when the other program has finished with it.",
                                    fileName(file)));
        }
    }
}

} // namespace veloscope
