// view_speed PROJECT.h5ad [space]
// Times what the user waits for in the window, and prints `check<TAB>value<TAB>target` lines.
// `space` times the 3-D view instead, which needs a display.

#include "core/data/statistics.h"
#include "core/project/project_file.h"
#include "core/walk/target_solver.h"
#include "ui/canvas/scene_widget.h"
#include "ui/scenes/space/gl_window.h"

#include <QApplication>
#include <QElapsedTimer>
#include <QKeyEvent>
#include <QMouseEvent>
#include <qtestsupport_widgets.h>

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

namespace veloscope {
namespace {

double milliseconds(const std::function<void()>& work) {
    QElapsedTimer timer;
    timer.start();
    work();
    return timer.nsecsElapsed() / 1e6;
}

double medianMilliseconds(int repeats, const std::function<void(int)>& work) {
    std::vector<double> times;
    times.reserve(repeats);
    for (int i = 0; i < repeats; ++i) {
        times.push_back(milliseconds([&] { work(i); }));
    }
    return median(times);
}

void sendMouse(QWidget& widget, QEvent::Type type, QPointF place) {
    const bool move = type == QEvent::MouseMove;
    QMouseEvent event(type, place, place, move ? Qt::NoButton : Qt::LeftButton,
                      type == QEvent::MouseButtonRelease ? Qt::NoButton : Qt::LeftButton, {});
    QApplication::sendEvent(&widget, &event);
}

/// The embedding and the phase portrait at their sizes in a maximised window.
struct Bench {
    Project project;
    std::shared_ptr<const Content> content;
    SceneWidget embedding{ViewKind::Embedding};
    SceneWidget phase{ViewKind::Phase};

    Bench() {
        embedding.resize(1000, 700);
        phase.resize(330, 250);
        embedding.show();
        phase.show();
        QApplication::processEvents();
    }

    void refresh(std::initializer_list<SceneWidget*> widgets) {
        content = prepareContent(project, nullptr, content, {});
        for (SceneWidget* widget : widgets) {
            widget->setContent(content);
            widget->repaint();
        }
    }

    double panFrame() {
        const QPointF start(400, 350);
        sendMouse(embedding, QEvent::MouseButtonPress, start);
        const double time = medianMilliseconds(30, [&](int i) {
            sendMouse(embedding, QEvent::MouseMove, start + QPointF(6 + i, i % 7));
            embedding.repaint();
        });
        sendMouse(embedding, QEvent::MouseButtonRelease, start);
        embedding.setCamera({});
        return time;
    }

    double zoomFrame() {
        return medianMilliseconds(20, [&](int i) {
            QKeyEvent event(QEvent::KeyPress, i % 10 < 5 ? Qt::Key_Plus : Qt::Key_Minus, {});
            QApplication::sendEvent(&embedding, &event);
            embedding.repaint();
        });
    }

    /// Each lasso is around another of the latest cells, so that none finds its answer ready.
    /// Returns the times to the first colours and to the exact ones, and the worst Spearman between those.
    std::array<double, 3> lassoToColours() {
        const std::vector<double>& time = project.analysis.latent->times;
        std::vector<int> late = allIndices(time.size());
        std::ranges::sort(late, std::greater(), [&](int cell) { return time[cell]; });
        embedding.setTool(Tool::TargetLasso);
        QObject::connect(&embedding, &SceneWidget::cellsChosen, [&](const CellSet& cells) {
            project.selections.target = cells;
            project.view.colourBy = ColourBy::ConditionalTime;
        });
        content->solver->prepare({}); // as the window does while the user looks
        std::vector<double> firsts;
        std::vector<double> exacts;
        double agreement = 1;
        for (int i = 0; i < 5; ++i) {
            const QPointF centre = embedding.positionOf(late[late.size() * i / 50]);
            const double radius = 30 + 3 * i;
            sendMouse(embedding, QEvent::MouseButtonPress, centre + QPointF(radius, 0));
            for (int step = 1; step < 63; ++step) {
                sendMouse(embedding, QEvent::MouseMove,
                          centre + radius * QPointF(std::cos(0.1 * step), std::sin(0.1 * step)));
            }
            std::shared_ptr<const Content> first;
            firsts.push_back(milliseconds([&] {
                sendMouse(embedding, QEvent::MouseButtonRelease, centre + QPointF(radius, 0));
                embedding.setContent(first = preliminaryContent(project, content, {}));
                embedding.repaint();
            }));
            exacts.push_back(firsts.back() + milliseconds([&] { refresh({&embedding}); }));
            if (!first || !content->hitting) {
                throw Error("The lasso gave no hitting times. " + content->hittingProblem);
            }
            agreement =
                std::min(agreement, spearman(first->hitting->conditionalTime, content->hitting->conditionalTime));
        }
        return {median(firsts), median(exacts), agreement};
    }

    double chooseGene() {
        GeneFits fits = *project.analysis.fits;
        std::erase_if(fits, [](const GeneFit& fit) { return !fit.ok(); });
        return medianMilliseconds(9, [&](int i) {
            project.view.genes = {project.analysis.data().geneNames[fits[fits.size() * i / 9].gene]};
            refresh({&embedding, &phase});
        });
    }
};

void measureViews(const std::filesystem::path& file) {
    Bench bench;
    const double glimpse = milliseconds([&] {
        if (const std::optional<Project> first = glimpseProject(file, {})) {
            bench.embedding.setContent(prepareContent(*first, nullptr, nullptr, {}));
            bench.embedding.repaint();
        }
    });
    const double reopening = glimpse + milliseconds([&] {
                                 bench.project = loadProject(file, {});
                                 bench.project.view.genes = {bestFittedGene(bench.project.analysis)};
                                 bench.refresh({&bench.embedding, &bench.phase});
                             });
    const int cells = bench.project.analysis.data().cellCount();
    const bool small = cells <= 10'000;
    const bool huge = cells > 100'000;
    const auto report = [&](std::string_view check, double value, std::string_view target) {
        fmt::print("{}, {} cells\t{:.4g}\t{}\n", check, cells, value, target);
    };
    if (cells >= 50'000) {
        report("Reopening, to the first picture (ms)", glimpse, "at most 3000");
    }
    report("Reopening (ms)", reopening, small ? "about 1000" : "reported");
    report("Panning (frames a second)", 1000 / bench.panFrame(), huge ? "at least 10" : "at least 30");
    report("Zooming (frames a second)", 1000 / bench.zoomFrame(), huge ? "at least 10" : "at least 30");
    report("Choosing a gene (ms)", bench.chooseGene(), small ? "about 50" : "reported");
    const auto [first, exact, agreement] = bench.lassoToColours();
    report("Lasso to first colours (ms)", first, huge ? "at most 400" : "at most 100");
    report("Lasso to exact times (ms)", exact, huge ? "at most 6000" : "at most 500");
    report("Spearman of the two", agreement, "at least 0.99");

    double slowest = 0;
    for (const ViewInfo& view : allViews) {
        SceneWidget widget(kindOf(view));
        widget.resize(1000, kindOf(view) == ViewKind::Embedding ? 700 : 200);
        widget.setContent(bench.content);
        slowest = std::max(slowest, milliseconds([&] { widget.grab(); }));
    }
    report("First painting of the slowest view (ms)", slowest, "about 100");
}

void measureTurning(const std::filesystem::path& file) {
    Project project = loadProject(file, {});
    project.view.space.shown = true;
    SceneWidget space(ViewKind::Space);
    space.resize(1000, 700);
    space.show();
    space.setContent(prepareContent(project, nullptr, nullptr, {}));
    if (!QTest::qWaitForWindowExposed(&space) || !GlWindow::isAvailable()) {
        throw Error("The 3-D view cannot be drawn here.");
    }
    space.repaint();
    constexpr int frames = 90;
    const QPointF start(400, 350);
    sendMouse(space, QEvent::MouseButtonPress, start);
    const std::clock_t before = std::clock();
    const double frame = medianMilliseconds(frames, [&](int i) {
        sendMouse(space, QEvent::MouseMove, start + QPointF(6 + 5 * i, i));
        space.repaint();
    });
    const double used = 1000.0 * static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC / frames;
    const double rest = milliseconds([&] {
        sendMouse(space, QEvent::MouseButtonRelease, start);
        space.repaint();
    });
    const int cells = project.analysis.data().cellCount();
    fmt::print("Turning in 3-D (frames a second), {} cells\t{:.1f}\tat least 30\n", cells, 1000 / frame);
    fmt::print("Turning in 3-D (CPU ms a frame), {} cells\t{:.1f}\treported\n", cells, used);
    fmt::print("All cells again after turning (ms), {} cells\t{:.1f}\treported\n", cells, rest);
}

} // namespace
} // namespace veloscope

int main(int argc, char** argv) {
    const bool space = argc == 3 && std::string_view(argv[2]) == "space";
    if (argc != 2 && !space) {
        fmt::print(stderr, "Usage: view_speed PROJECT.h5ad [space]\n");
        return 2;
    }
    if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM") && !space) {
        qputenv("QT_QPA_PLATFORM", "offscreen");
    }
    const QApplication application(argc, argv);
    try {
        (space ? veloscope::measureTurning : veloscope::measureViews)(argv[1]);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
    return 0;
}
