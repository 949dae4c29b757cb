#include "ui/model/document/end_edits.h"

#include "core/project/cell_sets.h"

#include <algorithm>

namespace veloscope {
namespace {

using Ends = std::vector<ChosenEnd>;

/// Of cells in several ends, the last keeps them.
bool isNamedByUser(const Settings& settings, const ChosenEnd& end) {
    bool named = false;
    for (const ChosenEnd& chosen : settings.ends.value_or(Ends())) {
        named = !end.cells.empty() && std::ranges::count(chosen.cells, end.cells.front()) > 0 ? !chosen.name.empty()
                                                                                              : named;
    }
    return named;
}

void editEnds(Document& document, const QString& label, const std::function<void(Ends&)>& edit) {
    const Analysis& analysis = document.analysis();
    if (!analysis.fates) {
        return;
    }
    Settings settings = document.settings();
    // Edits that are still being computed count too.
    Ends ends = settings.ends.value_or(Ends());
    if (settings.ends == analysis.settings.ends) {
        ends = mapped<ChosenEnd>(analysis.fates->ends, [&](const EndRegion& end) {
            return ChosenEnd{end.name, namesOf(analysis.data(), end.tip)};
        });
    }
    // An end that the user has not named goes by its shown name during the edit. Then it follows its cluster again.
    const Column shown = endColumn(*analysis.fates, analysis.data().cellCount());
    std::vector<ChosenEnd> unnamed;
    for (ChosenEnd& end : ends) {
        const CellSet cells = cellsNamed(analysis.data(), end.cells).cells;
        if (!isNamedByUser(settings, end)) {
            end.name = cells.empty() ? "" : shown.text(cells.front());
            unnamed.push_back(end);
        }
    }
    edit(ends);
    for (ChosenEnd& end : ends) {
        if (const ChosenEnd* before = findNamed(unnamed, end.name);
            before != nullptr && std::ranges::mismatch(before->cells, end.cells).in1 == before->cells.end()) {
            end.name.clear();
        }
    }
    settings.ends = std::move(ends);
    document.setSettings(label, settings);
}

} // namespace

void addEnd(Document& document, const std::string& name, const CellSet& cells) {
    editEnds(document, "adding an end",
             [&](Ends& ends) { ends.push_back({name, namesOf(document.analysis().data(), cells)}); });
}

void removeEnd(Document& document, const std::string& name) {
    editEnds(document, "removing an end",
             [&](Ends& ends) { std::erase_if(ends, [&](const ChosenEnd& end) { return end.name == name; }); });
}

void renameEnd(Document& document, const std::string& name, const std::string& newName) {
    editEnds(document, "renaming an end", [&](Ends& ends) {
        for (ChosenEnd& end : ends) {
            end.name = end.name == name ? newName : end.name;
        }
    });
}

void mergeEnds(Document& document, const std::string& name, const std::string& into) {
    editEnds(document, "merging two ends", [&](Ends& ends) {
        const auto from = std::ranges::find(ends, name, &ChosenEnd::name);
        const auto to = std::ranges::find(ends, into, &ChosenEnd::name);
        if (from != ends.end() && to != ends.end() && from != to) {
            to->cells.insert(to->cells.end(), from->cells.begin(), from->cells.end());
            ends.erase(from);
        }
    });
}

void findEndsAgain(Document& document) {
    Settings settings = document.settings();
    settings.ends.reset();
    document.setSettings("return to the ends that were found", settings);
}

void aimAtEnd(Document& document, const std::string& name) {
    const auto& fates = document.analysis().fates;
    if (fates && findNamed(fates->ends, name) != nullptr) {
        Selections sets{{}, {}, document.selections().saved};
        for (const EndRegion& end : fates->ends) {
            CellSet& set = end.name == name ? sets.target : sets.taboo;
            set = unionOf(set, end.tip);
        }
        document.setSelections("change of target", sets);
    }
}

} // namespace veloscope
