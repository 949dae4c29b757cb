#include "ui/model/document/quality_edits.h"

#include "core/data/set_algebra.h"
#include "core/project/cell_sets.h"

namespace veloscope {

void keepAsSound(Document& document, const CellSet& cells) {
    const Analysis& analysis = document.analysis();
    Settings settings = document.settings();
    std::ranges::move(namesOf(analysis.data(), intersectionOf(cells, analysis.cells->flagged)),
                      std::back_inserter(settings.soundCells));
    document.setSettings("keeping cells as sound", settings);
}

void forgetSoundCells(Document& document) {
    Settings settings = document.settings();
    settings.soundCells.clear();
    document.setSettings("flagging cells again", settings);
}

void dropFlagged(Document& document, bool dropped) {
    Settings settings = document.settings();
    settings.screening.dropDoublets = settings.screening.dropDamaged = dropped;
    document.setSettings(dropped ? "removal of flagged cells" : "return of flagged cells", settings);
}

void startFlagging(Document& document) {
    Settings settings = document.settings();
    settings.screening.doubletThreshold = ScreeningOptions().doubletThreshold;
    settings.screening.damageThreshold = ScreeningOptions().damageThreshold;
    document.setSettings("flagging cells", settings);
}

} // namespace veloscope
