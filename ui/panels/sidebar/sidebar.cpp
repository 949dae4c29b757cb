#include "ui/panels/sidebar/sidebar.h"

#include "core/data/name_lists.h"
#include "core/lineage/direction/lineages.h"
#include "core/lineage/direction/reasons.h"
#include "core/pipeline/end_support.h"
#include "core/pipeline/stages.h"
#include "ui/model/content/views.h"
#include "ui/model/content/wording.h"
#include "ui/panels/sidebar/quality_rows.h"
#include "ui/panels/sidebar/sets_panel.h"
#include "ui/panels/sidebar/step_section.h"

#include <QComboBox>

namespace veloscope {
namespace {

void showViewOnUnfolding(StepSection* step, Document& document, ViewKind kind) {
    QObject::connect(step->title(), &QToolButton::toggled, step, [&document, kind](bool open) {
        if (open) {
            document.editView([kind](ViewState& view) { view.tab = viewInfo(kind).name; });
        }
    });
}

StepSection* dataStep(Commands& commands) {
    Document& document = commands.document;
    auto* step = new StepSection(commands, "1  Data", Step::Quality, Step::Layout);
    step->setSummary([&document] {
        const Analysis& analysis = document.analysis();
        const int setAside = analysis.input->cellCount() - analysis.data().cellCount();
        return counted(analysis.data().cellCount(), "cell") + ", " +
               (std::ssize(analysis.cells->genes) < analysis.data().geneCount()
                    ? formatCount(std::ssize(analysis.cells->genes)) + " of "
                    : QString()) +
               counted(analysis.data().geneCount(), "gene") +
               (setAside > 0 ? '\n' + counted(setAside, "cell") + " set aside" : QString());
    });
    addQualityRows(commands, step->body());
    QPushButton* back = buttonFor(commands.action("all-cells"), "Back to all cells", "link");
    step->body()->addWidget(back);
    commands.follow(back, [back, &document] { back->setVisible(document.isSubset()); });
    QPushButton* embedding = pushButton("Switch embedding…", [] {}, "link");
    QObject::connect(embedding, &QPushButton::clicked, embedding, [&commands, embedding] {
        commands.submenu("embedding")->popup(embedding->mapToGlobal(embedding->rect().bottomLeft()));
    });
    for (QPushButton* link : {buttonFor(commands.action("add-samples"), "Add samples…", "link"),
                              buttonFor(commands.action("attach"), "Attach annotations…", "link"), embedding,
                              buttonFor(commands.action("analyse-target"), "Re-analyse the lassoed cells", "link")}) {
        step->folded()->addWidget(link);
    }
    showViewOnUnfolding(step, document, ViewKind::Quality);
    return step;
}

StepSection* kineticsStep(Commands& commands) {
    auto* step = new StepSection(commands, "2  Kinetics", Step::Fits, Step::Fits);
    step->setSummary([&document = commands.document] {
        const Analysis& analysis = document.analysis();
        if (analysis.lacksVelocity()) {
            return QString("No unspliced counts");
        }
        const auto halfLives = countHalfLives(analysis);
        return halfLives > 0 ? counted(halfLives, "gene") + " with a half-life"
                             : counted(std::ranges::count_if(*analysis.fits, &GeneFit::ok), "gene") + " fitted";
    });
    QPushButton* how = buttonFor(commands.action("about-velocity"), "How to get velocity", "link");
    step->body()->addWidget(how);
    commands.follow(how, [how, &commands] { how->setVisible(commands.document.analysis().lacksVelocity()); });
    return step;
}

QString lineageSummary(const Analysis& analysis) {
    const Lineages& lineages = analysis.trajectory();
    if (lineages.verdicts.empty()) {
        return geneWording(analysis).noLineages;
    }
    const auto directed = std::ranges::count_if(lineages.verdicts, &Verdict::isDirected);
    if (directed == 0) {
        return "None with a direction";
    }
    const auto cycles = std::ranges::count_if(lineages.routes, &Route::closed);
    const auto open = std::ssize(lineages.verdicts) - directed;
    return counted(directed + open, "segment") + (open > 0 ? ", " + formatCount(open) + " without direction" : "") +
           (cycles > 0 ? "; " + counted(cycles, "cycle") : "");
}

/// Shown only if there are any.
void addUnplacedCells(Commands& commands, QBoxLayout* body) {
    Document& document = commands.document;
    QLabel* where = plainLabel({}, "small");
    where->setObjectName("unplaced");
    QPushButton* select = pushButton(
        "Select them",
        [&document] {
            document.chooseCells(SetRole::Selection, document.analysis().trajectory().skeleton.unplacedCells(),
                                 Combine::Replace);
        },
        "link");
    select->setObjectName("select-unplaced");
    body->addWidget(where);
    body->addWidget(select);
    commands.follow(where, [where, select, &document] {
        const Analysis& analysis = document.analysis();
        where->setText(analysis.lineages ? toQt(describeUnplaced(*analysis.lineages, clustersOf(analysis))) : "");
        select->setText(analysis.trajectory().skeleton.unplacedCells().size() == 1 ? "Select it" : "Select them");
        for (QWidget* widget : std::array<QWidget*, 2>{where, select}) {
            widget->setVisible(!where->text().isEmpty());
        }
    });
}

StepSection* lineageStep(Commands& commands) {
    auto* step = new StepSection(commands, "3  Lineages", Step::Graph, Step::Clock);
    step->setSummary([&document = commands.document] {
        const auto roots = std::ssize(document.analysis().settings.roots);
        const auto edits = std::ssize(document.analysis().settings.lineageEdits);
        return lineageSummary(document.analysis()) +
               (edits > 0 ? '\n' + counted(edits, "edit") + " of yours" : QString()) +
               (roots > 0 ? "\nTime starts at your " + counted(roots, "root") : QString());
    });
    step->body()->addWidget(buttonFor(commands.action("edit-lineages"), "Edit the lineages", "link"));
    addUnplacedCells(commands, step->body());
    QLabel* stages = plainLabel({}, "small");
    commands.follow(stages, [stages, &document = commands.document] {
        stages->setText(toQtList(stageSummaries(document.analysis())).join('\n'));
    });
    step->folded()->addWidget(stages);
    step->folded()->addWidget(buttonFor(commands.action("show-lineages"), "Show them on the embedding", "link"));
    step->folded()->addWidget(buttonFor(commands.action("termini"), "Where do cells start and end?", "link"));
    step->folded()->addWidget(buttonFor(commands.action("choose-start"), "Choose the start ▾", "link"));
    step->folded()->addWidget(
        buttonFor(commands.action("branch-to-selection"), "Add a branch to the selection", "link"));
    step->folded()->addWidget(buttonFor(commands.action("discard-lineage-edits"), "Discard my edits", "link"));
    return step;
}

QString fateSummary(const Analysis& analysis) {
    constexpr int mostNamed = 6;
    const std::vector<double> supports = endSupports(analysis);
    QStringList names = toQtList(namesIn(analysis.fates->ends));
    for (int end = 0; end < names.size(); ++end) {
        names[end] = supports[end] < 1 ? toQt(withSupport(names[end].toStdString(), supports[end])) : names[end];
    }
    const auto doubtful = std::ranges::count_if(supports, [](double support) { return support < firmSupport; });
    const QString all = counted(names.size(), "end") + (doubtful > 0 ? ", " + formatCount(doubtful) + " doubtful" : "");
    const auto offered = std::ssize(offeredEnds(analysis));
    return (names.isEmpty()            ? "No end"
            : names.size() > mostNamed ? all
                                       : names.join(", ")) +
           (offered > 0 ? '\n' + counted(offered, "possible end") + " to add" : QString());
}

StepSection* fateStep(Commands& commands) {
    auto* step = new StepSection(commands, "4  Fates", Step::Field, Step::Fates);
    step->setSummary([&document = commands.document] { return fateSummary(document.analysis()); });
    QPushButton* ends = pushButton({}, [] {}, "link");
    QObject::connect(ends, &QPushButton::clicked, ends, [&commands, ends] {
        commands.submenu("ends")->popup(ends->mapToGlobal(ends->rect().bottomLeft()));
    });
    commands.follow(ends, [&commands, ends] {
        const auto& fates = commands.document.analysis().fates;
        ends->setText(fates && fates->ends.empty() ? "Add one ▾" : "Their genes, targets and names ▾");
        ends->setEnabled(commands.analysed());
    });
    step->body()->addWidget(ends);
    step->folded()->addWidget(buttonFor(commands.action("show-paths"), "Draw the paths to them", "link"));
    showViewOnUnfolding(step, commands.document, ViewKind::Bandwidth);
    return step;
}

QHBoxLayout* roleRow(Commands& commands, SetRole role) {
    const bool target = role == SetRole::Target;
    const char* id = target ? "target" : "taboo";
    QLabel* count = lineLabel();
    count->setObjectName(QString(id) + "-count");
    commands.follow(count, [&commands, count, role, target] {
        const auto cells = std::ssize(cellsOf(commands.document.selections(), role));
        count->setText((target ? "Target: " : "Taboo: ") + (cells > 0 ? counted(cells, "cell") : "none"));
    });
    QPushButton* suggest = buttonFor(commands.action(target ? "suggest-targets" : "suggest-taboo"), "Suggest", "link");
    QToolButton* more = menuButton(commands.submenu(id), themedIcon("more"), "Choose, save or clear these cells");
    more->setFixedSize(24, 22);
    QHBoxLayout* row = rowOf({new IconView(16, themedIcon(id)), count, suggest, more});
    count->setMinimumWidth(1);
    row->setStretch(1, 1);
    row->setSpacing(4);
    return row;
}

StepSection* hittingStep(Commands& commands) {
    Document& document = commands.document;
    auto* step = new StepSection(commands, "5  Hitting", Step::Hitting, Step::Hitting);
    auto* quantity = new QComboBox;
    quantity->setObjectName("quantity");
    quantity->setAccessibleName("Hitting quantity");
    quantity->setPlaceholderText("Colour by a hitting quantity");
    quantity->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    ignoreWheel(quantity);
    for (const HittingQuantity& each : hittingQuantities) {
        quantity->addItem(each.name, static_cast<int>(each.colourBy));
        quantity->setItemData(quantity->count() - 1, tipText(QString(each.meaning) + '\n' + each.symbol),
                              Qt::ToolTipRole);
    }
    QObject::connect(quantity, &QComboBox::activated, quantity, [&document](int row) {
        document.editView([row](ViewState& view) { view.colourBy = hittingQuantities[row].colourBy; });
    });
    QLabel* meaning = plainLabel({}, "small");
    commands.follow(quantity, [&document, quantity, meaning] {
        const bool targeted = !document.selections().target.empty();
        const int row = quantity->findData(static_cast<int>(document.view().colourBy));
        quantity->setVisible(targeted && quantity->parent() != nullptr);
        quantity->setCurrentIndex(row);
        quantity->setToolTip(row >= 0 ? hittingQuantities[row].symbol : "");
        meaning->setText(row >= 0   ? hittingQuantities[row].meaning
                         : targeted ? "Choose what to show on the embedding."
                                    : "Lasso a target to see how many steps each cell is from it.");
    });
    step->body()->addLayout(roleRow(commands, SetRole::Target));
    step->body()->addLayout(roleRow(commands, SetRole::Taboo));
    step->body()->addWidget(quantity);
    step->body()->addWidget(meaning);
    step->folded()->addWidget(buttonFor(commands.action("cluster-times"), "Times between clusters…", "link"));
    return step;
}

QFrame* trustPanel(Commands& commands) {
    QFrame* panel = styledFrame("footer");
    auto* mark = new IconView(16);
    QLabel* verdict = lineLabel({}, "heading");
    verdict->setObjectName("trust");
    QLabel* explanation = plainLabel({}, "small");
    Document& document = commands.document;
    QPushButton* where = buttonFor(commands.action("evidence"), "Where?", "link");
    stackIn(panel, {12, 7, 12, 9}, 3, {rowOf({mark, verdict, nullptr, where}), explanation});
    commands.follow(panel, [=, &document] {
        const auto& field = document.analysis().field;
        const TrustLevel level = field ? field->trust.overall.level : TrustLevel::None;
        const bool measured = !document.analysis().lacksVelocity();
        where->setVisible(measured);
        verdict->setText(measured ? "Trust: " + (field ? toQt(trustKey(level)) : "not known")
                                  : "Direction: not measured");
        explanation->setText(!measured ? "Every direction here is one that you give."
                             : field   ? toQt(field->trust.overall.reason)
                                       : "Whether the arrows can be believed is judged once the lineages are found.");
        mark->setIcon(!field || !measured         ? themedIcon("info", Tone::Muted)
                      : level == TrustLevel::Good ? themedIcon("done", Tone::Good)
                      : level == TrustLevel::Weak ? themedIcon("warning", Tone::Warning)
                                                  : themedIcon("warning", Tone::Bad));
    });
    return panel;
}

} // namespace

QWidget* makeSidebar(Commands& commands, QMenu* menu) {
    auto* steps = new QWidget;
    auto* column = stackIn(steps, {}, 0, {});
    QScrollArea* area = scrolling(steps);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    auto* settings = new QMenu("S&ettings", commands.window);
    menu->addSeparator();
    commands.addSubmenu(menu, "settings", settings, commands.exploring);
    for (StepSection* step : {dataStep(commands), kineticsStep(commands), lineageStep(commands), fateStep(commands),
                              hittingStep(commands)}) {
        column->addWidget(step);
        settings->addAction('&' + step->title()->text(), step, [step, area] {
            step->title()->setChecked(true);
            step->title()->setFocus();
            area->ensureWidgetVisible(step->title());
        });
    }
    column->addWidget(new SetsPanel(commands));
    column->addStretch(1);

    auto* sidebar = new QWidget;
    sidebar->setMinimumWidth(sidebar->fontMetrics().horizontalAdvance("Target: 10,000 cells Suggest") + 84);
    stackIn(sidebar, {}, 0, {{area, 1}, trustPanel(commands)});
    return sidebar;
}

} // namespace veloscope
