#include "ui/panels/guide_bar.h"

#include "core/lineage/direction/lineages.h"
#include "ui/model/content/content.h"
#include "ui/model/content/wording.h"
#include "ui/model/document/view_rules.h"

#include "ui/panels/lineage_editor.h"

#include <QSettings>

namespace veloscope {
namespace {

constexpr auto hintKey = "lassoHint";

/// Where the counts, the roots and the drawn lineages disagree, and what the last edit could not do.
QString lineageWarning(const Analysis& analysis) {
    const std::vector<std::string>& notes = analysis.trajectory().editNotes;
    return toQt(analysis.field->trust.dispute + ' ' + (notes.empty() ? "" : notes.back())).trimmed();
}

} // namespace

GuideBar::GuideBar(Commands& commands, QMenu* menu, const LineageEditor& editor)
    : Banner(false), commands_(commands), editor_(editor), hintWanted_(QSettings().value(hintKey, true).toBool()) {
    setObjectName("guide");
    commands.add(menu, {"hint",
                        "Show the first &hint",
                        [this] { wantHint(!hintWanted_); },
                        {},
                        {},
                        nullptr,
                        {},
                        [this] { return hintWanted_; }});
    connect(&commands.bench, &Workbench::told, this, [this](const QString& message) {
        told_ = message;
        say(mostUrgent());
    });
    connect(&commands.document, &Document::changed, this, [this] { told_.clear(); });
    commands.follow(this, [this] {
        if (hintWanted_ && commands_.targeted() && commands_.document.history().canUndo()) {
            wantHint(false);
        }
        say(mostUrgent());
    });
}

void GuideBar::wantHint(bool wanted) {
    hintWanted_ = wanted;
    QSettings().setValue(hintKey, wanted);
    say(mostUrgent());
}

std::optional<Message> GuideBar::aboutAnalysis() const {
    Document& document = commands_.document;
    const bool running = document.runner().busy();
    if (!document.analysis().complete()) {
        return running ? Message{Tone::Muted,
                                 document.analysis().lacksVelocity()
                                     ? "Analysing. You can already look around."
                                     : "Analysing. You can already look around; the arrows follow, then the genes."}
                       : Message{Tone::Warning,
                                 "The analysis has stopped before its end. You can change settings on the left.",
                                 {{"Resume", commands_.action("recompute")}}};
    }
    if (!document.isOutdated()) {
        if (commands_.action("update-analysis")->isEnabled() && !showsHitting(document.view().colourBy) &&
            commands_.action("pan")->isChecked()) {
            return Message{Tone::Warning,
                           "This project is shown as an earlier version saved it. Today's analysis is stricter about "
                           "arrows, and adds lineages and half-lives.",
                           {{"Bring it up to date", commands_.action("update-analysis")}}};
        }
        return std::nullopt;
    }
    return running
               ? Message{Tone::Muted, "Recomputing. Until then the results shown are those of the earlier settings."}
               : Message{Tone::Warning,
                         "These results are outdated: they were made with earlier settings.",
                         {{"Recompute", commands_.action("recompute")},
                          {"Revert settings", commands_.action("revert-settings")}}};
}

std::optional<Message> GuideBar::aboutHitting() const {
    const Document& document = commands_.document;
    if (const auto& suggestion = document.suggestion()) {
        return Message{Tone::Accent,
                       toQt(suggestion->message),
                       {{"Accept", commands_.action("accept-suggestion")},
                        {"Edit", commands_.action("edit-suggestion")},
                        {"Dismiss", commands_.action("drop-suggestion")}}};
    }
    // A message that came and went would move the cells under a lasso.
    const auto& shown = commands_.bench.feed.content();
    const auto& content = shown && shown->settled ? shown->settled : shown;
    if (!content || !showsHitting(document.view().colourBy)) {
        return std::nullopt;
    }
    if (!content->hittingProblem.empty()) {
        return Message{Tone::Warning, toQt(content->hittingProblem)};
    }
    if (content->hitting && !content->hitting->warnings.empty()) {
        return Message{Tone::Warning, toQt(content->hitting->warnings[0])};
    }
    if (!content->avoided.empty()) {
        return Message{
            Tone::Muted,
            "Walks that come to another end have met their fate, so the colours and the exported table leave them out.",
            {{"Make other fates taboo", commands_.action("avoid-fates")}}};
    }
    if (content->passable) {
        return Message{Tone::Muted, "Walks that pass the target and come to the end of their lineage do not return, so "
                                    "the colours and the exported table leave them out."};
    }
    return std::nullopt;
}

std::optional<Message> GuideBar::aboutDirection() const {
    const Trust& trust = commands_.document.analysis().field->trust;
    const ViewState& view = commands_.document.view();
    if (const auto& content = commands_.bench.feed.content(); content && content->paths) {
        return Message{Tone::Muted, captionOf(ViewKind::Paths, *content)};
    }
    if (view.colourBy == ColourBy::Clusters && commands_.action("correct-batches")->isEnabled()) {
        return Message{Tone::Warning,
                       "The samples do not mix. Correct that if they should be alike, but not if they are time points, "
                       "tissues or sorted populations.",
                       {{"Correct for batches", commands_.action("correct-batches")}}};
    }
    if (const QString warning = lineageWarning(commands_.document.analysis()); !warning.isEmpty()) {
        return Message{Tone::Warning,
                       warning,
                       {{view.overlay == Overlay::Lineages ? "Hide the lineages" : "Show where",
                         commands_.action("show-lineages")}}};
    }
    if (commands_.document.analysis().lacksVelocity()) {
        return std::nullopt;
    }
    if (view.overlay == Overlay::Lineages && trust.regional) {
        return Message{Tone::Muted, "Each line is a segment of a lineage; the thicker, the surer its direction. Point "
                                    "at an arrowhead for the reason."};
    }
    if (view.colourBy != ColourBy::Clusters) {
        return std::nullopt;
    }
    if (!view.allFlow && view.flow != FlowStyle::None && trust.unbackedShare > 0.1) {
        return Message{
            Tone::Muted,
            "Arrows are drawn only where the counts support a direction. Trust, at the bottom left, says more.",
            {{"Show the others too", commands_.action("all-flow")}}};
    }
    // The embedding draws the warning itself, so that it is in figures too.
    if (trust.overall.level != TrustLevel::Good) {
        return Message{Tone::Muted, "These arrows are in doubt; Trust, at the bottom left, says why."};
    }
    return std::nullopt;
}

Message GuideBar::mostUrgent() const {
    const Document& document = commands_.document;
    if (!told_.isEmpty()) {
        const std::optional<Message> pending = aboutHitting();
        return {Tone::Accent, told_, pending ? pending->buttons : std::vector<Message::Button>()};
    }
    if (auto message = aboutAnalysis()) {
        return *message;
    }
    if (commands_.action("edit-lineages")->isChecked()) {
        Message message = editor_.guidance();
        const QString warning = lineageWarning(document.analysis());
        return warning.isEmpty() || commands_.action("abandon-lineage")->isEnabled()
                   ? message
                   : Message{Tone::Warning, warning, {{"Undo", commands_.action("undo")}, message.buttons.front()}};
    }
    const QString combining = " Shift adds, Ctrl subtracts, both intersect.";
    const bool selecting = commands_.action("select-lasso")->isChecked();
    if (const CellSet& selected = document.selections().selected; !selected.empty() && !document.suggestion()) {
        return {Tone::Accent,
                counted(std::ssize(selected), "cell") + " selected." + (selecting ? combining : ""),
                {{"What are they?", commands_.action("selection-markers")},
                 {"Use them ▾", commands_.action("selection-uses")},
                 {"Clear", commands_.action("clear-selection")}}};
    }
    if (selecting && !document.suggestion()) {
        return {Tone::Accent, "Draw around cells in any plot, or click a cluster." + combining};
    }
    if (document.analysis().awaitsDirection()) {
        return {Tone::Accent,
                document.analysis().startOrdersNothing() ? toQt(idleStartWarning)
                                                         : QString(noVelocity) + " Where do the cells start?",
                {{"Choose the start ▾", commands_.action("choose-start")},
                 {"How to get velocity", commands_.action("about-velocity")}}};
    }
    if (auto message = aboutHitting()) {
        return *message;
    }
    const bool targeted = !document.selections().target.empty();
    const QString keys = " Shift adds, Ctrl subtracts, Esc abandons.";
    if (commands_.action("taboo-lasso")->isChecked()) {
        return {Tone::Accent, "Draw around the cells that walks must avoid, or click a cluster." + keys +
                                  (targeted ? "" : " Times appear once there is a target too.")};
    }
    if (commands_.action("target-lasso")->isChecked() && !targeted) {
        return {Tone::Accent, "Draw around the cells to reach, or click a cluster or its legend entry." + keys};
    }
    const auto& content = commands_.bench.feed.content();
    if (content && document.view().space.shown) {
        return {Tone::Muted, captionOf(ViewKind::Space, *content)};
    }
    if (auto message = aboutDirection()) {
        return *message;
    }
    const bool plain = document.view().colourBy == ColourBy::Clusters;
    if (hintWanted_ && !targeted && plain && document.view().split.empty()) {
        return {Tone::Accent,
                QString(document.analysis().lacksVelocity() ? "" : "The arrows show where the cells are heading. ") +
                    "To measure the way to a fate, draw a lasso around it.",
                {{"Lasso a target", commands_.action("target-lasso")}, {"Not now", commands_.action("hint")}}};
    }
    return {Tone::Muted,
            content && plain ? captionOf(ViewKind::Embedding, *content) : colouringMeaning(document.view())};
}

} // namespace veloscope
