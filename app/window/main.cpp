#include "app/window/figure_command.h"
#include "core/platform/console.h"
#include "core/project/methods_text.h"
#include "core/simulate/examples.h"
#include "ui/model/content/text.h"
#include "ui/panels/main_window.h"
#include "ui/panels/parts/theme.h"

#include <QApplication>
#include <QCommandLineParser>
#include <QDir>
#include <QFontDatabase>
#include <QLoggingCategory>

#include <clocale>
#include <cstdio>

using namespace veloscope;

namespace {

QStringList exampleNames() {
    return mapped<QString, QList>(examples(), [](const Example& example) { return toQt(example.name); });
}

/// Comes before any application object, because only the window may ask for a display.
void parseArguments(QCommandLineParser& parser, int argc, char** argv) {
    parser.setApplicationDescription("RNA velocity with error bars: opens the window, or draws a figure without one.");
    parser.addPositionalArgument("FILE", "A project, or counts with any tables of labels.", "[FILE...]");
    parser.addOptions({{{"h", "help"}, "Show this help."},
                       {"version", "Show the version."},
                       {"example", "Open a simulated example: " + exampleNames().join(", ") + '.', "NAME"}});
    addFigureOptions(parser);
    const QCoreApplication application(argc, argv);
    if (!parser.parse(QCoreApplication::arguments())) {
        throw UsageError(parser.errorText().toStdString());
    }
    if (parser.isSet("help")) {
        std::fputs(qPrintable(parser.helpText()), stdout);
    }
    if (parser.isSet("example") && !exampleNames().contains(parser.value("example"))) {
        throw UsageError("There is no such example. Choose from: " + exampleNames().join(", ").toStdString() + '.');
    }
    if (parser.isSet("example") && !parser.positionalArguments().isEmpty()) {
        throw UsageError("Give files or --example, not both.");
    }
}

/// Qt would abort instead.
void requireDisplay([[maybe_unused]] const char* complaint) {
#ifdef Q_OS_LINUX
    if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") &&
        qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
        throw Error(complaint);
    }
#endif
}

/// A package brings the figures' font along unless the system is sure to have it.
void loadBundledFonts() {
    const QDir folder(QCoreApplication::applicationDirPath() + "/" VELOSCOPE_FONTS_FROM_PROGRAM);
    for (const QFileInfo& font : folder.entryInfoList({"*.ttf"})) {
        QFontDatabase::addApplicationFont(font.filePath());
    }
}

int showWindow(const QCommandLineParser& parser) {
    QGuiApplication::setDesktopFileName("veloscope");
    applyTheme(storedTheme());
    MainWindow window;
    window.show();
    auto paths = mapped<std::filesystem::path>(parser.positionalArguments(),
                                               [&](const QString& argument) { return toPath(argument); });
    if (!paths.empty()) {
        window.bench().opener.openFiles(paths);
    } else if (parser.isSet("example")) {
        window.bench().opener.openExample(parser.value("example").toStdString());
    }
    return QApplication::exec();
}

int run(int argc, char** argv) {
    QCommandLineParser parser;
    parseArguments(parser, argc, argv);
    if (parser.isSet("version")) {
        std::printf("veloscope %s\n", qPrintable(toQt(programVersion())));
    }
    if (parser.isSet("help") || parser.isSet("version")) {
        return 0;
    }
    if (parser.isSet("figure")) {
        if (parser.values("figure").join(',').remove(' ').split(',').contains("space")) {
            requireDisplay(
                "The figure \"space\" needs a display with OpenGL. On a server, start veloscope with xvfb-run.");
        } else {
            qputenv("QT_QPA_PLATFORM", "offscreen");
        }
        qunsetenv("QT_QPA_PLATFORMTHEME");
        // While it starts, Qt warns that a cluster job has no XDG_RUNTIME_DIR, which a figure does not need.
        QLoggingCategory::setFilterRules("default.warning=false");
    } else {
        refuseFigureOptions(parser);
        requireDisplay("There is no display for the window. Without one, use veloscope-cli, or --figure for pictures.");
    }
    int onlyTheName = 1;
    const QApplication application(onlyTheName, argv);
    QLoggingCategory::setFilterRules({});
    // Qt has taken the user's locale, whose decimal comma must not reach the numbers in files.
    std::setlocale(LC_NUMERIC, "C");
    QCoreApplication::setOrganizationName("Veloscope");
    QCoreApplication::setApplicationName("Veloscope");
    loadBundledFonts();
    if (parser.isSet("figure")) {
        runFigureCommand(parser);
        return 0;
    }
    return showWindow(parser);
}

} // namespace

int main(int argc, char** argv) {
    prepareConsole();
    try {
        return run(argc, argv);
    } catch (const UsageError& error) {
        std::fprintf(stderr, "veloscope: %s\nSee veloscope --help.\n", error.what());
        return 2;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "veloscope: %s\n", error.what());
        return 1;
    }
}
