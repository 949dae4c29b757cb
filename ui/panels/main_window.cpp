#include "ui/panels/main_window.h"

#include "ui/canvas/scene_widget.h"
#include "ui/panels/bars.h"
#include "ui/panels/explore_page.h"
#include "ui/panels/import_page.h"
#include "ui/panels/menus/menus.h"
#include "ui/panels/parts/banner.h"
#include "ui/panels/parts/finder_requests.h"
#include "ui/panels/start_page.h"

#include <QCloseEvent>
#include <QMenuBar>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QStackedWidget>
#include <QTimer>
#include <QToolBar>

namespace veloscope {
namespace {

constexpr auto geometryKey = "geometry";

Paths localFilesIn(const QMimeData* data) {
    Paths paths;
    for (const QUrl& url : data->urls()) {
        if (url.isLocalFile()) {
            paths.push_back(toPath(url.toLocalFile()));
        }
    }
    return paths;
}

} // namespace

MainWindow::MainWindow() : commands_(std::make_unique<Commands>(this, bench_)), banner_(new Banner(true)) {
    setWindowIcon(applicationIcon());
    setAcceptDrops(true);
    buildPages();
    fillStatusBar(*commands_, statusBar());
    connectBanner();
    onFinderRequests(this, [this](const Paths& paths) { files_->drop(paths); });
    commands_->follow(this, [this] {
        const Document& document = bench_.document;
        // Qt reads "[*]" in a title as the place for the mark of unsaved work, and the same twice as text.
        setWindowTitle(document.isOpen() ? titleOf(document.source()).replace("[*]", "[*][*]") + "[*] – Veloscope"
                                         : "Veloscope[*]");
        setWindowModified(document.hasUnsavedWork());
        if (!bench_.isWriting() && std::exchange(closeWhenWritten_, false)) {
            QTimer::singleShot(0, this, &QWidget::close);
        }
    });
    if (!restoreGeometry(QSettings().value(geometryKey).toByteArray())) {
        const QSize room = screen()->availableSize();
        resize(QSize(1500, 920).boundedTo(room - QSize(0, 30)));
    }
}

MainWindow::~MainWindow() {
    // The widgets refer to the model, so they go first, and nothing tells them of changes meanwhile.
    bench_.blockSignals(true);
    bench_.document.blockSignals(true);
    bench_.feed.blockSignals(true);
    while (const QWidget* child = findChild<QWidget*>(QString(), Qt::FindDirectChildrenOnly)) {
        delete child;
    }
}

void MainWindow::buildPages() {
    Commands& commands = *commands_;
    QMenu* file = menuBar()->addMenu("&File");
    const PageMenus menus{menuBar()->addMenu("&Edit"), menuBar()->addMenu("&Cells"), menuBar()->addMenu("&Analysis"),
                          menuBar()->addMenu("&View"), menuBar()->addMenu("&Help")};
    files_ = std::make_unique<FileMenu>(commands, file);
    addEditCommands(commands, menus.edit);
    addCellCommands(commands, menus.cells);
    addAnalysisCommands(commands, menus.analysis);
    addViewCommands(commands, menus.view);
    addHelpCommands(commands, menus.help);

    auto* start = new StartPage(commands, *files_);
    auto* import = new ImportPage(commands);
    auto* explore = new ExplorePage(commands, menus);
    file->insertAction(commands.submenu("tables")->menuAction(),
                       commands.add(file, {"export-figure",
                                           "&Export figure…",
                                           [explore] { explore->openExportDialog(ViewKind::Embedding); },
                                           commands.analysed,
                                           {"Ctrl+E"},
                                           "figure",
                                           "Make a figure of one or several views, as PDF, SVG or PNG"}));
    QToolBar* tools = makeToolBar(commands);
    addToolBar(tools);

    auto* glimpse = new SceneWidget(ViewKind::Embedding);
    auto* pages = new QStackedWidget;
    for (QWidget* page : std::initializer_list<QWidget*>{start, import, explore, glimpse}) {
        pages->addWidget(page);
    }
    auto* centre = new QWidget;
    stackIn(centre, {}, 0, {banner_, {pages, 1}});
    setCentralWidget(centre);
    start->setFocus();
    commands.follow(pages, [=, this] {
        QWidget* unlessExploring = bench_.opener.undecided() != nullptr ? import : static_cast<QWidget*>(start);
        glimpse->setContent(bench_.opener.glimpse());
        QWidget* page = glimpse->content() ? glimpse : commands_->showing() ? explore : unlessExploring;
        const bool released = commands_->exploring() && !explore->isEnabled();
        explore->setEnabled(commands_->exploring());
        if (page != pages->currentWidget() || released) {
            pages->setCurrentWidget(page);
            page->setFocus();
        }
        tools->setVisible(commands_->showing());
    });
}

void MainWindow::connectBanner() {
    banner_->setObjectName("banner");
    connect(&bench_, &Workbench::failed, this, [this](const QString& text) {
        Message message{Tone::Bad, text};
        if (bench_.document.hasRefusedData()) {
            message.buttons.push_back({"Try other settings", commands_->action("open-refused")});
        }
        closeWhenWritten_ = false;
        banner_->say(message);
    });
    // A complaint is out of date once the user tries again.
    for (const Runner* runner : {&bench_.opener.runner(), &bench_.document.runner()}) {
        connect(runner, &Runner::started, this, [this] {
            if (banner_->message().tone == Tone::Bad) {
                banner_->hide();
            }
        });
    }
    if (bench_.recovery.hasLeftover()) {
        banner_->say({Tone::Accent,
                      QString("Veloscope did not close properly. Your unsaved cell sets and settings for %1 were kept.")
                          .arg(bench_.recovery.leftoverTitle()),
                      {{"Recover", commands_->action("recover")}, {"Discard", commands_->action("discard-leftover")}}});
    }
}

void MainWindow::closeEvent(QCloseEvent* event) {
    event->setAccepted(!bench_.isWriting() &&
                       (mayClose_ || !(bench_.document.hasUnsavedWork() || bench_.document.isSubset())));
    mayClose_ = false;
    if (event->isAccepted()) {
        QSettings().setValue(geometryKey, saveGeometry());
        bench_.opener.cancel();
        bench_.document.runner().cancel();
    } else if (bench_.isWriting()) {
        closeWhenWritten_ = true;
    } else {
        files_->whenWorkIsSafe([this] {
            mayClose_ = true;
            QTimer::singleShot(0, this, &QWidget::close);
        });
    }
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (!localFilesIn(event->mimeData()).empty()) {
        event->setDropAction(Qt::CopyAction);
        event->accept();
    }
}

void MainWindow::dropEvent(QDropEvent* event) {
    if (const Paths paths = localFilesIn(event->mimeData()); !paths.empty()) {
        event->setDropAction(Qt::CopyAction);
        event->accept();
        files_->drop(paths);
    }
}

} // namespace veloscope
