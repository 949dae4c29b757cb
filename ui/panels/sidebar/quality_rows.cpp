#include "ui/panels/sidebar/quality_rows.h"

#include "core/pipeline/quality_report.h"
#include "ui/model/content/views.h"
#include "ui/model/document/quality_edits.h"
#include "ui/model/document/view_rules.h"
#include "ui/panels/parts/widgets.h"

namespace veloscope {
namespace {

struct QualityLink {
    const char* id;
    const char* text;
    std::function<void()> run;
};

/// `sentence` is asked only of an analysis with a quality, and is empty to hide the row.
void addQualityRow(Commands& commands, QBoxLayout* body, const char* id,
                   const std::function<QString(const Analysis&)>& sentence, const std::vector<QualityLink>& links) {
    auto* row = new QWidget;
    QLabel* label = plainLabel({}, "small");
    label->setObjectName(id);
    QHBoxLayout* buttons = rowOf({});
    for (const QualityLink& link : links) {
        QPushButton* button = pushButton(link.text, link.run, "link");
        button->setObjectName(link.id);
        buttons->addWidget(button);
    }
    buttons->addStretch(1);
    buttons->setSpacing(14);
    stackIn(row, {}, 1, {label, buttons});
    body->addWidget(row);
    commands.follow(row, [&commands, row, label, sentence] {
        const Analysis& analysis = commands.document.analysis();
        label->setText(analysis.hasQuality() ? sentence(analysis) : QString());
        row->setVisible(!label->text().isEmpty());
        row->setEnabled(commands.exploring());
    });
}

QString flaggedSentence(const Analysis& analysis) {
    return analysis.cells->flagged.empty() ? QString() : "Flagged: " + toQt(describeFlagged(analysis));
}

QString removedSentence(const Analysis& analysis) {
    const Screening& screening = *analysis.screening;
    return screening.dropped.empty() ? QString() : "Removed: " + toQt(describeFaults(screening, screening.dropped));
}

QString keptSentence(const Analysis& analysis) {
    const auto kept = std::ssize(analysis.screening->keptSound);
    return kept == 0 ? QString() : "Kept as sound: " + counted(kept, "cell");
}

QString switchedOffSentence(const Analysis& analysis) {
    return analysis.settings.screening.flagsAny() ? "" : "Doublets and damaged cells are not flagged.";
}

} // namespace

void addQualityRows(Commands& commands, QBoxLayout* body) {
    Document& document = commands.document;
    const auto show = [&document] {
        document.editView([](ViewState& view) {
            showColumn(view, "quality");
            view.tab = viewInfo(ViewKind::Quality).name;
        });
    };
    addQualityRow(commands, body, "flagged", flaggedSentence,
                  {{"show-flagged", "Show them", show},
                   {"drop-flagged", "Remove them", [&document] { dropFlagged(document, true); }}});
    addQualityRow(commands, body, "removed", removedSentence,
                  {{"restore-flagged", "Bring them back", [&document] { dropFlagged(document, false); }}});
    addQualityRow(commands, body, "kept-sound", keptSentence,
                  {{"flag-again", "Flag them again", [&document] { forgetSoundCells(document); }}});
    addQualityRow(commands, body, "flagging-off", switchedOffSentence,
                  {{"start-flagging", "Flag them", [&document] { startFlagging(document); }}});
}

} // namespace veloscope
