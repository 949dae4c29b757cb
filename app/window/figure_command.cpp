#include "app/window/figure_command.h"

#include "core/data/name_lists.h"
#include "core/io/files/atomic_file.h"
#include "core/lineage/direction/routes.h"
#include "core/project/cell_sets.h"
#include "core/project/tables.h"
#include "ui/canvas/figure_plan.h"
#include "ui/model/content/embedding.h"
#include "ui/model/content/split.h"
#include "ui/model/content/text.h"
#include "ui/model/content/views/compare_recipe.h"
#include "ui/model/document/selection_edits.h"
#include "ui/model/document/source.h"
#include "ui/model/document/view_rules.h"

#include <QCommandLineParser>

#include <algorithm>
#include <cstdio>

namespace veloscope {
namespace {

constexpr std::array<std::pair<const char*, ColourBy>, 8> namedColourings{{
    {"spliced", ColourBy::Spliced},
    {"unspliced", ColourBy::Unspliced},
    {"velocity", ColourBy::Velocity},
    {"conditional_time", ColourBy::ConditionalTime},
    {"reach_probability", ColourBy::ReachProbability},
    {"exit_time", ColourBy::ExitTime},
    {"fate_probability", ColourBy::Fate},
    {"all_fates", ColourBy::Fates},
}};

QStringList viewNames() {
    return mapped<QString, QList>(allViews, [](const ViewInfo& view) { return toQt(view.name); })
           << toQt(formerQualityName);
}

QStringList colouringNames() {
    return mapped<QString, QList>(namedColourings, [](const auto& colouring) { return colouring.first; });
}

QStringList measureNames() {
    return mapped<QString, QList>(measureTexts, [](const MeasureText& measure) { return toQt(measure.key); });
}

QStringList flowNames() { return {"streamlines", "arrows", "none", "lineages"}; }

QList<QCommandLineOption> figureOptions() {
    return {
        {"figure",
         "Draw views to a file, with no window. Several, parted by commas, make lettered panels: " +
             viewNames().join(", ") + '.',
         "VIEWS"},
        {{"o", "output"}, "The figure's file: .pdf, .svg or .png.", "FILE"},
        {"gene", "The gene to show. Several, parted by commas, get a panel each.", "NAMES"},
        {"color",
         "May be repeated for a panel of each. Colour by a cell column, or by " + colouringNames().join(", ") + '.',
         "COLUMN"},
        {"log", "Colour a gene or a column on a logarithmic scale."},
        {"components", "Which components to draw, such as 1,2,4.", "LIST"},
        {"target", "The cells to reach: column=value[,value...], @file of cell names, or a saved set.", "SET"},
        {"taboo", "The cells to avoid, given like the target.", "SET"},
        {"embedding", "The coordinates to draw: X_umap or another of the file's, components, or in space umap3d.",
         "NAME"},
        {"flow", "How velocities are drawn: " + flowNames().join(", ") + '.', "STYLE"},
        {"all-flow", "Also draw arrows, dashed, where the direction has no evidence."},
        {"paper-fit", "On counts, also draw the per-gene model's curve in phase portraits."},
        {"fate", "The end for fate_probability, and the lineage of the heatmap.", "NAME"},
        {"cascade-genes", "The genes of the heatmap, parted by commas. Otherwise those that change most.", "NAMES"},
        {"split", "Give each group of this column its own panel of the embedding.", "COLUMN"},
        {"by", "For compare: the column of the groups. Otherwise guessed by its name.", "COLUMN"},
        {"replicate", "For compare: the column of the replicates, likewise.", "COLUMN"},
        {"reference", "For compare: the group that the others are compared with.", "GROUP"},
        {"measure", "For compare: " + measureNames().join(", ") + '.', "NAME"},
        {"width", "The page's width in millimetres (89 for one panel, else 183).", "MM"},
        {"height", "The page's height in millimetres.", "MM"},
        {"columns", "Panels in a row.", "N"},
        {"dpi", "Dots per inch of a PNG and of rasterised points (600).", "N"},
        {"font-size", "In points (7).", "PT"},
        {"point-size", "Times the size that suits the number of cells (1).", "X"},
        {"colormap", "For numbers: " + colourMapNames().join(", ") + '.', "NAME"},
        {"title", "A title above the figure.", "TEXT"},
        {"no-legend", "Leave out legends and colour bars."},
        {"transparent", "Leave the background transparent."},
        {"rasterize", "In PDF and SVG, draw the cells as an image."},
    };
}

[[noreturn]] void misused(const QString& message) { throw UsageError(message.toStdString()); }

int choiceIn(const QString& option, const QString& value, const QStringList& choices) {
    const qsizetype place = choices.indexOf(value);
    if (place < 0) {
        misused(QString("\"%1\" is no value for --%2. Choose from: %3.").arg(value, option, choices.join(", ")));
    }
    return static_cast<int>(place);
}

double numberIn(const QCommandLineParser& parser, const QString& option, Bounds bounds, double otherwise) {
    if (!parser.isSet(option)) {
        return otherwise;
    }
    bool isNumber = false;
    const double value = parser.value(option).toDouble(&isNumber);
    const bool allowed = isNumber && value >= bounds.low && value <= bounds.high;
    if (!allowed) {
        misused(QString("--%1 takes a number from %2 to %3.").arg(option).arg(bounds.low).arg(bounds.high));
    }
    return value;
}

/// Without panels, and with 0 for a side that is not given.
Figure lookFrom(const QCommandLineParser& parser) {
    Figure figure;
    figure.widthMm = numberIn(parser, "width", sideBounds, 0);
    figure.heightMm = numberIn(parser, "height", sideBounds, 0);
    figure.columns = qRound(numberIn(parser, "columns", {1, mostColumns}, figure.columns));
    figure.dpi = qRound(numberIn(parser, "dpi", dpiBounds, figure.dpi));
    figure.fontPoints = numberIn(parser, "font-size", fontBounds, figure.fontPoints);
    figure.pointSize = numberIn(parser, "point-size", pointSizeBounds, figure.pointSize);
    if (parser.isSet("colormap")) {
        figure.colourMap = colourMapNames()[choiceIn("colormap", parser.value("colormap"), colourMapNames())];
    }
    figure.title = parser.value("title");
    figure.legend = !parser.isSet("no-legend");
    figure.transparent = parser.isSet("transparent");
    figure.rasterisePoints = parser.isSet("rasterize");
    return figure;
}

void chooseSets(const QCommandLineParser& parser, Project& project) {
    const auto cells = [&](const char* option) {
        if (!parser.isSet(option)) {
            return CellSet();
        }
        const std::string text = parser.value(option).toStdString();
        CellSet set = parseCellSet(project, text);
        if (set.empty()) {
            throw Error("--" + std::string(option) + ' ' + text + " holds no cell. Choose another set.");
        }
        return set;
    };
    const CellSet target = cells("target");
    const CellSet taboo = cells("taboo");
    if (without(taboo, target) != taboo) {
        throw Error("The target and the taboo set share cells. A cell can be in only one of them.");
    }
    if (parser.isSet("target")) {
        // The saved taboo set belongs to the saved target.
        project.selections.target = target;
        project.selections.taboo = taboo;
        project.view.colourBy = ColourBy::ConditionalTime;
    } else if (parser.isSet("taboo")) {
        project.selections = withCells(project.selections, SetRole::Taboo, taboo, Combine::Replace);
    }
}

void requireVelocity(const Project& project, bool needed, const QString& what) {
    if (needed && project.analysis.lacksVelocity()) {
        throw Error(QString("%1 needs unspliced counts. %2").arg(what, noVelocity).toStdString());
    }
}

void chooseColours(const QString& name, Project& project) {
    const QStringList known = colouringNames() + toQtList(cellColumnNames(project.analysis));
    if (const qsizetype place = known.indexOf(name); place >= std::ssize(namedColourings)) {
        showColumn(project.view, name.toStdString());
    } else if (place >= 0) {
        project.view.colourBy = namedColourings[place].second;
        requireVelocity(project, needsVelocity(project.view.colourBy), "--color " + name);
    } else if (name == "clusters") {
        project.view.colourBy = ColourBy::Clusters;
    } else {
        throw Error(QString("There is no column \"%1\" to colour by. There are: %2.")
                        .arg(name, known.join(", "))
                        .toStdString());
    }
}

void chooseFate(const QCommandLineParser& parser, Project& project) {
    const Analysis& analysis = project.analysis;
    QStringList known = toQtList(namesIn(analysis.fates->ends));
    if (known.isEmpty() && (project.view.colourBy == ColourBy::Fate || project.view.colourBy == ColourBy::Fates)) {
        throw Error("No lineage ends in these cells, so there are no fates to colour by. Give ends with `run --end`.");
    }
    if (!parser.isSet("fate")) {
        return;
    }
    if (project.view.colourBy != ColourBy::Fate) {
        known += toQtList(routeNames(analysis.trajectory(), clustersOf(analysis)));
        known.removeDuplicates();
    }
    if (!known.contains(parser.value("fate"))) {
        throw Error(QString("There is no end or lineage called \"%1\". There are: %2.")
                        .arg(parser.value("fate"), known.isEmpty() ? "none" : known.join(", "))
                        .toStdString());
    }
    project.view.fate = parser.value("fate").toStdString();
}

void chooseView(const QCommandLineParser& parser, Project& project) {
    if (parser.isSet("gene")) {
        project.view.genes = genesIn(parser.values("gene").join(','), project.analysis.data());
        project.view.dotGenes = project.view.genes;
    }
    settleView(project, false);
    if (parser.isSet("color")) {
        chooseColours(parser.value("color"), project);
    }
    if (parser.isSet("flow")) {
        constexpr std::array styles{FlowStyle::Streamlines, FlowStyle::Arrows, FlowStyle::None, FlowStyle::Streamlines};
        project.view.flow = styles.at(choiceIn("flow", parser.value("flow"), flowNames()));
        project.view.overlay = parser.value("flow") == "lineages" ? Overlay::Lineages : Overlay::None;
        requireVelocity(project, project.view.overlay == Overlay::None && project.view.flow != FlowStyle::None,
                        "--flow " + parser.value("flow"));
        if (project.view.overlay == Overlay::Lineages) {
            requireLineages(project.analysis);
        }
    }
    requireVelocity(project, parser.isSet("all-flow"), "--all-flow");
    if (parser.isSet("cascade-genes")) {
        project.view.cascadeGenes = genesIn(parser.values("cascade-genes").join(','), project.analysis.data());
    }
    project.view.allFlow = project.view.allFlow || parser.isSet("all-flow");
    project.view.perGeneFit = project.view.perGeneFit || parser.isSet("paper-fit");
    chooseFate(parser, project);
    project.view.logScale = project.view.logScale || parser.isSet("log");
}

void chooseCoordinates(const QCommandLineParser& parser, Project& project, int dimensions) {
    if (parser.isSet("embedding")) {
        const std::string name = parser.value("embedding").toStdString();
        const QStringList known = toQtList(namesIn(choosableCoordinates(project.analysis, dimensions)));
        if (!known.contains(toQt(name))) {
            throw Error("The project has no embedding called \"" + name + (dimensions == 3 ? "\" in 3-D" : "\"") +
                        ". There are: " + known.join(", ").toStdString() + '.');
        }
        (dimensions == 3 ? project.view.space.embedding : project.view.embedding) = name;
        project.view.camera = {};
    }
    if (parser.isSet("components")) {
        const Coordinates chosen = chosenCoordinates(project, dimensions);
        const int columns = chosen.values != nullptr ? chosen.values->columns() : 0;
        if (columns <= 3) {
            misused("--components chooses among more than three. Give --embedding components with it.");
        }
        std::vector<int>& axes = project.view.components;
        axes = mapped<int>(parser.value("components").split(','),
                           [&](const QString& number) { return number.toInt() - 1; });
        if (std::ssize(axes) < dimensions || std::ranges::min(axes) < 0 || std::ranges::max(axes) >= columns) {
            misused(
                QString("--components takes %1 numbers from 1 to %2, parted by commas.").arg(dimensions).arg(columns));
        }
        project.view.camera = {};
    }
}

void chooseGroups(const QCommandLineParser& parser, ViewState& view) {
    if (parser.isSet("by")) {
        view.compareReference.clear();
    }
    for (const auto& [option, value] :
         {std::pair("split", &view.split), std::pair("by", &view.compareBy),
          std::pair("replicate", &view.compareReplicate), std::pair("reference", &view.compareReference),
          std::pair("measure", &view.measure)}) {
        if (parser.isSet(option)) {
            *value = parser.value(option).toStdString();
        }
    }
}

void checkGroups(const QCommandLineParser& parser, const Content& content) {
    if (parser.isSet("split") && content.split && !content.split->problem.empty()) {
        throw Error(content.split->problem);
    }
    if (content.of<CompareContent>() == nullptr) {
        return; // its panel says why
    }
    if (parser.isSet("measure") && textOf(shownMeasure(content).measure).key != content.project.view.measure) {
        throw Error("These data do not give the measure " + content.project.view.measure +
                    ". Shares need two fates, hitting times a target, rates a lineage with evidence, and the others "
                    "one with a direction.");
    }
    for (const std::string& warning : content.of<CompareContent>()->comparison->warnings) {
        std::fprintf(stderr, "veloscope: warning: %s\n", warning.c_str());
    }
}

/// Counts and examples are analysed first, with the default settings.
Project projectFrom(const QCommandLineParser& parser) {
    auto paths = mapped<std::filesystem::path>(parser.positionalArguments(),
                                               [&](const QString& argument) { return toPath(argument); });
    Source source = paths.empty() ? Source() : sourceOf(paths);
    source.example = parser.value("example").toStdString();
    Loaded loaded = loadSource(source, {});
    std::ranges::copy(loaded.project.notes, std::back_inserter(loaded.report.warnings));
    for (const std::string& warning : loaded.report.warnings) {
        std::fprintf(stderr, "veloscope: warning: %s\n", warning.c_str());
    }
    loaded.project.analysis =
        runAnalysis(loaded.project.analysis, {}, [&, before = loaded.project](const Analysis& a, std::string_view) {
            loaded.project.selections = fromInputRows(toInputRows(before.selections, before.analysis), a);
        });
    return loaded.project;
}

} // namespace

void addFigureOptions(QCommandLineParser& parser) { parser.addOptions(figureOptions()); }

void refuseFigureOptions(const QCommandLineParser& parser) {
    for (const QCommandLineOption& option : figureOptions()) {
        if (parser.isSet(option)) {
            misused("--" + option.names().constLast() + " goes only with --figure.");
        }
    }
}

void runFigureCommand(const QCommandLineParser& parser) {
    auto views = mapped<ViewKind>(parser.values("figure").join(',').split(','), [&](const QString& name) {
        const int place = choiceIn("figure", name.trimmed(), viewNames());
        return place < std::ssize(allViews) ? static_cast<ViewKind>(place) : ViewKind::Quality;
    });
    if (parser.positionalArguments().isEmpty() && !parser.isSet("example")) {
        misused("--figure needs a project to draw.");
    }
    const std::filesystem::path file = toPath(parser.value("output"));
    if (!QStringList{".pdf", ".svg", ".png"}.contains(fromPath(file.extension()), Qt::CaseInsensitive)) {
        misused("--figure needs -o with a file that ends in .pdf, .svg or .png.");
    }
    if (parser.isSet("measure")) {
        choiceIn("measure", parser.value("measure"), measureNames());
    }
    Figure figure = lookFrom(parser);
    requireWritable(file);

    Project project = projectFrom(parser);
    chooseSets(parser, project);
    chooseView(parser, project);
    project.view.space.shown = std::ranges::count(views, ViewKind::Space) > 0;
    chooseCoordinates(parser, project, project.view.space.shown ? 3 : 2);
    std::vector<PanelColouring> colourings;
    for (const QString& name : parser.values("color")) {
        chooseColours(name, project);
        colourings.push_back({project.view.colourBy, project.view.column});
    }
    const bool needsTarget = showsHitting(project.view.colourBy) ||
                             std::ranges::any_of(colourings, showsHitting, &PanelColouring::by) ||
                             std::ranges::count(views, ViewKind::Hitting) > 0;
    chooseGroups(parser, project.view);
    project.view.tab = std::ranges::count(views, ViewKind::Compare) > 0 ? viewInfo(ViewKind::Compare).name : "";
    if (needsTarget && project.selections.target.empty()) {
        throw Error("Hitting times need a target, and the project has none. Give one with --target.");
    }
    const auto content = prepareContent(project, nullptr, nullptr, {});
    if (needsTarget && !content->hittingProblem.empty()) {
        throw Error(content->hittingProblem);
    }
    checkGroups(parser, *content);

    figure.panels = panelsFor(views, project.view.genes, colourings);
    // A split embedding needs the room of as many panels.
    const std::size_t parts =
        content->split && views == std::vector{ViewKind::Embedding} ? content->split->panels.size() : 0;
    const QSizeF suited = suitedSize(parts > 1 ? std::vector(parts, figure.panels[0]) : figure.panels);
    figure.widthMm = figure.widthMm > 0 ? figure.widthMm : suited.width();
    figure.heightMm = figure.heightMm > 0 ? figure.heightMm : figure.widthMm * suited.height() / suited.width();
    exportFigure(content, figure, file, {});
}

} // namespace veloscope
