#include "ui/panels/bars.h"

#include "ui/model/content/wording.h"
#include "ui/panels/parts/widgets.h"

#include <QProgressBar>
#include <QStatusBar>
#include <QTimer>
#include <QToolBar>

namespace veloscope {
namespace {

QString projectSummary(const Document& document) {
    if (!document.isOpen()) {
        return {};
    }
    const Analysis& analysis = document.analysis();
    return counted(analysis.data().cellCount(), "cell") + "  ·  " + counted(analysis.data().geneCount(), "gene");
}

QWidget* progressLine(Commands& commands) {
    auto* line = new QWidget;
    QLabel* activity = lineLabel();
    activity->setObjectName("activity");
    auto* bar = new QProgressBar;
    bar->setTextVisible(false);
    bar->setFixedWidth(160);
    QPushButton* cancel = buttonFor(commands.action("cancel"), "Cancel", "link");
    line->setLayout(rowOf({nullptr, activity, bar, cancel}));
    line->layout()->setContentsMargins(0, 0, 8, 0);
    line->layout()->setSpacing(10);

    // Work that is over in a moment should not make the bar flash.
    auto* patience = new QTimer(line);
    patience->setSingleShot(true);
    patience->setInterval(150);
    QObject::connect(patience, &QTimer::timeout, line, &QWidget::show);
    const auto update = [=, &bench = commands.bench] {
        const Runner* runner = bench.foremost();
        if (runner == nullptr) {
            patience->stop();
            line->hide();
            return;
        }
        if (line->isHidden() && !patience->isActive()) {
            patience->start();
        }
        const QString doing = runner->activity();
        activity->setText(doing.isEmpty() ? "Working" : doing.left(1).toUpper() + doing.mid(1));
        bar->setValue(qRound(100 * runner->fraction()));
    };
    QObject::connect(&commands.bench, &Workbench::progressed, line, update);
    commands.follow(line, update);
    return line;
}

} // namespace

QToolBar* makeToolBar(Commands& commands) {
    auto* bar = new QToolBar("Tools");
    bar->setMovable(false);
    bar->setIconSize({18, 18});
    bar->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    bar->toggleViewAction()->setVisible(false);
    const auto add = [&](std::initializer_list<const char*> ids, Qt::ToolButtonStyle style) {
        for (const char* id : ids) {
            auto* button = new QToolButton;
            button->setDefaultAction(commands.action(id));
            button->setToolButtonStyle(style);
            // Each is in a menu too, so Tab need not pass through them all.
            button->setFocusPolicy(Qt::NoFocus);
            button->setIconSize(bar->iconSize());
            bar->addWidget(button);
        }
    };
    const auto addMenu = [&](const char* id, const QString& help,
                             const std::function<QString(const ViewState&)>& text) {
        QToolButton* button = menuButton(commands.submenu(id), themedIcon(id), help);
        button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
        button->setFocusPolicy(Qt::NoFocus);
        button->setIconSize(bar->iconSize());
        bar->addWidget(button);
        commands.follow(button, [&commands, button, text] {
            const QString whole = text(commands.document.view());
            button->setText(menuText(whole.size() > 34 ? whole.left(33) + "…" : whole) + " ▾");
        });
    };
    add({"open", "save"}, Qt::ToolButtonTextBesideIcon);
    add({"undo", "redo"}, Qt::ToolButtonIconOnly);
    bar->addSeparator();
    add({"pan", "select-lasso", "target-lasso", "taboo-lasso"}, Qt::ToolButtonTextBesideIcon);
    add({"reset-zoom"}, Qt::ToolButtonIconOnly);
    bar->addSeparator();
    addMenu("flow", "How the velocities are drawn", [](const ViewState& view) {
        return view.overlay == Overlay::Lineages     ? "Lineages"
               : view.overlay == Overlay::Paths      ? "Paths"
               : view.flow == FlowStyle::Streamlines ? "Streamlines"
               : view.flow == FlowStyle::Arrows      ? "Grid arrows"
                                                     : "No arrows";
    });
    addMenu("colour", "What the cells' colours show", [&commands](const ViewState& view) {
        return "Colour: " + colouringTitle(view, commands.document.analysis());
    });
    add({"three-d"}, Qt::ToolButtonTextBesideIcon);
    auto* space = new QWidget;
    space->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    bar->addWidget(space);
    add({"export-figure"}, Qt::ToolButtonTextBesideIcon);
    return bar;
}

void fillStatusBar(Commands& commands, QStatusBar* bar) {
    QLabel* summary = lineLabel({}, "muted");
    summary->setContentsMargins(8, 3, 12, 3);
    QPushButton* warnings = buttonFor(commands.action("warnings"), {}, "link");
    warnings->setIcon(themedIcon("warning", Tone::Warning));
    auto* left = new QWidget;
    left->setLayout(rowOf({summary, warnings}));
    left->layout()->setContentsMargins({});
    left->setMinimumHeight(warnings->sizeHint().height());
    bar->setSizeGripEnabled(false);
    bar->addWidget(left);
    bar->addPermanentWidget(progressLine(commands));
    commands.follow(bar, [&document = commands.document, summary, warnings] {
        summary->setText(projectSummary(document));
        const QStringList all = document.warnings();
        warnings->setText(counted(all.size(), "warning"));
        warnings->setToolTip(tipText(all.join("\n\n")));
        warnings->setVisible(!all.isEmpty());
    });
    QObject::connect(&commands.bench, &Workbench::confirmed, bar,
                     [bar](const QString& message) { bar->showMessage(' ' + message, 5000); });
}

} // namespace veloscope
