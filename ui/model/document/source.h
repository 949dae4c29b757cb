#pragma once

#include "core/io/import/import.h"
#include "core/project/project.h"

#include <QString>

#include <filesystem>
#include <string>
#include <vector>

namespace veloscope {

/// How to get a project's data again: a saved project, else an example, else count files.
struct Source {
    std::filesystem::path project;
    std::string example;
    ImportFiles files; ///< its counts are added to a project, and its annotations to any of the three
    ImportOptions options;
    std::vector<std::string> onlyCells; ///< empty for all
    bool samplesDescribed = false;      ///< the samples table has changed columns of these data
};

/// Sorts files that were chosen together. Tables alone are taken for counts, so that reading them says what they lack.
Source sourceOf(const std::vector<std::filesystem::path>& paths, const Progress& progress = {});
/// "a.loom and 3 more".
QString titleOf(const std::filesystem::path& first, qsizetype others);
/// For the window's title.
QString titleOf(const Source& source);

struct SetByNames {
    std::string name;
    std::vector<std::string> cells;
};

/// What the user has done, with cells by name, so that it carries over to other data.
struct Work {
    Settings settings;
    std::vector<std::string> target;
    std::vector<std::string> taboo;
    std::vector<SetByNames> saved;
    ViewState view;
    std::vector<std::string> selected{};
    /// The columns of the samples table, if it was edited. They go by cell, since stacking renames samples.
    std::vector<std::string> describedCells{};
    std::vector<Column> descriptions{};
};

Work workOf(const Source& source, const Project& project, const Settings& settings);
void applyWork(const Work& work, Project& project, const Progress& progress);

/// Enough to redo a project: where its data came from and what the user did.
struct WorkRecord {
    Source source;
    Work work;
};

/// What newly read data are to the open project.
enum class Origin : std::uint8_t { Elsewhere, Annotated, Enlarged, Subset };

/// Data that are read and ready to analyse.
struct Loaded {
    Source source;
    Project project;
    ImportReport report;
    bool edited = false; ///< it holds work that is in no file
    Origin origin = Origin::Elsewhere;
    std::shared_ptr<const Loaded> whole{}; ///< of recovered cells: the project that they were chosen from
};

Loaded loadSource(const Source& source, const Progress& progress);

/// Attaches tables, keeping every result that they do not change.
void attachTables(Loaded& loaded, const std::vector<std::filesystem::path>& tables, const Progress& progress);

/// Turns a numeric cell column into categories, and colours by it.
void makeCategorical(Project& project, const std::string& name, const Progress& progress);

/// Starts again with only these of the analysed cells.
void keepOnly(Loaded& loaded, const CellSet& cells, const Progress& progress);

} // namespace veloscope
