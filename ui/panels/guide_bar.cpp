#include "ui/panels/guide_bar.h"

#include "ui/model/content/content.h"
#include "ui/model/content/wording.h"
#include "ui/model/document/view_rules.h"

#include <QSettings>

namespace veloscope {
namespace {

constexpr auto hintKey = "lassoHint";

} // namespace

GuideBar::GuideBar(Commands& commands, QMenu* menu)
    : Banner(false), commands_(commands), hintWanted_(QSettings().value(hintKey, true).toBool()) {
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
        return running ? Message{Tone::Muted, "Analysing. You can already look around; the arrows come last."}
                       : Message{Tone::Warning,
                                 "The analysis has stopped before its end. You can change settings on the left.",
                                 {{"Resume", commands_.action("recompute")}}};
    }
    if (!document.isOutdated()) {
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
    const auto& content = commands_.bench.feed.content();
    if (!content || !showsHitting(document.view().colourBy)) {
        return std::nullopt;
    }
    if (!content->hittingProblem.empty()) {
        return Message{Tone::Warning, toQt(content->hittingProblem)};
    }
    if (!content->avoided.empty()) {
        return Message{Tone::Accent,
                       "Walks into other fates never come back, so the colours leave them out. Exported tables do so "
                       "once those are taboo.",
                       {{"Make other fates taboo", commands_.action("avoid-fates")}}};
    }
    if (content->hitting && !content->hitting->warnings.empty()) {
        Message warning{Tone::Warning, toQt(content->hitting->warnings[0])};
        if (document.selections().taboo.empty()) {
            warning.buttons.push_back({"Suggest taboo", commands_.action("suggest-taboo")});
        }
        return warning;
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
    // The embedding draws the warning itself, so that it is in figures too.
    if (document.analysis().field->trust.overall.level != TrustLevel::Good &&
        document.view().colourBy == ColourBy::Clusters) {
        return {Tone::Muted, "These arrows are in doubt; Trust, at the bottom left, says why. If the cells are of "
                             "several lineages, lasso one and re-analyse it."};
    }
    if (hintWanted_ && !targeted && document.view().colourBy == ColourBy::Clusters) {
        return {Tone::Accent,
                "The arrows show where the cells are heading. To measure the way to a fate, draw a lasso around it.",
                {{"Lasso a target", commands_.action("target-lasso")}, {"Not now", commands_.action("hint")}}};
    }
    if (showsHitting(document.view().colourBy) && document.selections().taboo.empty()) {
        return {Tone::Muted,
                "Walks may wander into other fates on their way to the target. Mark those as taboo to leave them out.",
                {{"Suggest taboo", commands_.action("suggest-taboo")}}};
    }
    return {Tone::Muted, colouringMeaning(document.view())};
}

} // namespace veloscope
