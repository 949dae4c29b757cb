#include "ui/model/files/opener.h"

#include "core/pipeline/own_clusters.h"
#include "core/project/annotate.h"
#include "core/project/cell_sets.h"
#include "core/project/project_file.h"
#include "core/project/sample_sheet.h"
#include "ui/model/content/content.h"

#include <unordered_map>

namespace veloscope {
namespace {

/// Stacking keeps the earlier cells first, but puts the sample into names that would clash.
void followRenaming(Work& work, const Dataset& before, const Dataset& stacked) {
    std::unordered_map<std::string, std::string> newNames;
    for (int cell = 0; cell < std::min(before.cellCount(), stacked.cellCount()); ++cell) {
        if (stacked.cellNames[cell].find(before.cellNames[cell]) != std::string::npos) {
            newNames[before.cellNames[cell]] = stacked.cellNames[cell];
        }
    }
    std::vector lists{&work.target,        &work.taboo, &work.selected, &work.settings.roots, &work.settings.soundCells,
                      &work.describedCells};
    if (work.settings.ends) {
        for (ChosenEnd& end : *work.settings.ends) {
            lists.push_back(&end.cells);
        }
    }
    for (LineageEdit& edit : work.settings.lineageEdits) {
        std::ranges::for_each(edit.groups, [&](std::vector<std::string>& cells) { lists.push_back(&cells); });
    }
    if (work.settings.ownClusters) {
        const auto clusters = std::make_shared<OwnClusters>(*work.settings.ownClusters);
        work.settings.ownClusters = clusters;
        lists.push_back(&clusters->cells);
    }
    for (SetByNames& set : work.saved) {
        lists.push_back(&set.cells);
    }
    for (std::vector<std::string>* names : lists) {
        for (std::string& name : *names) {
            if (const auto found = newNames.find(name); found != newNames.end()) {
                name = found->second;
            }
        }
    }
}

/// Added samples have no batch yet, and could not be given one if they were refused for that.
void dropIncompleteBatches(Loaded& loaded) {
    Analysis& analysis = loaded.project.analysis;
    Settings settings = analysis.settings;
    try {
        batchesNamed(*analysis.input, settings.preprocess.batch);
    } catch (const Error&) {
        loaded.report.warnings.push_back("The added cells have no \"" + std::exchange(settings.preprocess.batch, {}) +
                                         "\", so batches are no longer corrected. Give them one under Analysis, "
                                         "Samples, and set Batch again.");
        analysis = withSettings(analysis, settings);
    }
}

} // namespace

Opener::Opener(Document& document) : document_(document) {
    // What was being made from a project is of no use once that has gone.
    connect(&document, &Document::replaced, this, [this] {
        if (loader_ && origin_ != Origin::Elsewhere) {
            cancel();
        }
    });
}

void Opener::openFiles(const std::vector<std::filesystem::path>& paths, const ImportOptions& first) {
    load(
        Origin::Elsewhere,
        [paths](const ImportOptions& options, const Progress& progress) {
            Source source = sourceOf(paths, progress);
            source.options = options;
            return loadSource(source, progress);
        },
        first, paths.size() == 1 ? paths[0] : std::filesystem::path());
}

void Opener::openExample(const std::string& name) {
    Source source;
    source.example = name;
    load(Origin::Elsewhere,
         [source](const ImportOptions&, const Progress& progress) { return loadSource(source, progress); }, {});
}

void Opener::restore(const std::vector<WorkRecord>& records) {
    load(Origin::Elsewhere,
         [records](const ImportOptions&, const Progress& progress) {
             std::shared_ptr<const Loaded> outer;
             for (const auto& [source, work] : records) {
                 Loaded loaded = loadSource(source, progress);
                 applyWork(work, loaded.project, progress);
                 loaded.report.needsDecision = false;
                 loaded.edited = true;
                 loaded.whole = outer;
                 outer = std::make_shared<const Loaded>(std::move(loaded));
             }
             return *outer;
         },
         {});
}

void Opener::reload() {
    auto records = mapped<WorkRecord>(document_.workAtRisk(), [&](const OpenWork& open) {
        return WorkRecord{open.source, workOf(open.source, open.project, open.settings)};
    });
    if (records.empty()) {
        openFiles({document_.source().project}, document_.source().options);
    } else {
        restore(records);
    }
}

void Opener::addSamples(const std::vector<std::filesystem::path>& paths) {
    load(
        Origin::Enlarged,
        [paths, open = document_.source(), project = document_.project(),
         settings = document_.settings()](const ImportOptions& options, const Progress& progress) {
            Source source = open;
            source.options = options;
            source.files.counts.insert(source.files.counts.end(), paths.begin(), paths.end());
            Loaded loaded = loadSource(source, progress);
            Work work = workOf(open, project, settings);
            followRenaming(work, *project.analysis.input, *loaded.project.analysis.input);
            work.settings.walk.epsilon = 0;
            work.view.camera = {};
            applyWork(work, loaded.project, progress);
            dropIncompleteBatches(loaded);
            loaded.edited = true;
            return loaded;
        },
        document_.source().options);
}

Loaded Opener::openProject() const {
    Loaded loaded{document_.source(), document_.project(), document_.report(), true};
    loaded.report.needsDecision = false;
    // The results shown may still be those of earlier settings.
    Project& project = loaded.project;
    project.analysis = withSettings(project.analysis, document_.settings());
    project.selections = carried(project.selections, document_.analysis().data(), project.analysis.data());
    return loaded;
}

void Opener::attach(const std::vector<std::filesystem::path>& tables) {
    load(
        Origin::Annotated,
        [tables, open = openProject()](const ImportOptions& options, const Progress& progress) {
            Loaded loaded = open;
            loaded.source.options = options;

            attachTables(loaded, tables, progress);
            return loaded;
        },
        document_.source().options);
}

void Opener::attachOr(const std::vector<std::filesystem::path>& paths, const std::function<void()>& open) {
    cancel();
    runner_.start(
        [this, paths, open](const Progress& progress, const Runner::Post&) -> Runner::Reply {
            if (!sortDroppedFiles(paths, progress).counts.empty()) {
                return open;
            }
            return [this, paths] { attach(paths); };
        },
        [open](const QString&) { open(); }); // which will say what is wrong
}

void Opener::analyseOnly(const CellSet& cells, const LayoutOptions& anew) {
    load(Origin::Subset,
         [cells, anew, shown = document_.analysis(), open = openProject()](const ImportOptions&,
                                                                           const Progress& progress) {
             Loaded loaded = open;
             keepOnly(loaded, carried(cells, shown.data(), open.project.analysis.data()), progress);
             Settings& settings = loaded.project.analysis.settings;
             settings.layout.embedding = std::max(settings.layout.embedding, anew.embedding);
             if (anew.embedding == Reuse::New) {
                 loaded.project.view.embedding.clear();
             }
             if (anew.clusters == Reuse::New) {
                 settings.layout.clusters = Reuse::New;
                 settings.ownClusters = nullptr;
             }

             return loaded;
         },
         {});
}

void Opener::treatAsCategories(const std::string& column) {
    load(Origin::Annotated,
         [column, open = openProject()](const ImportOptions&, const Progress& progress) {
             Loaded loaded = open;
             makeCategorical(loaded.project, column, progress);

             return loaded;
         },
         {});
}

void Opener::describeSamples(const SampleSheet& sheet) {
    load(Origin::Annotated,
         [sheet, open = openProject()](const ImportOptions&, const Progress& progress) {
             Loaded loaded = open;
             Dataset input = *loaded.project.analysis.input;
             applySampleSheet(sheet, input);
             replaceAnnotations(loaded.project, std::move(input), progress);
             loaded.source.samplesDescribed = true;
             return loaded;
         },
         {});
}

void Opener::load(Origin origin, Loader loader, const ImportOptions& options, const std::filesystem::path& shown) {
    origin_ = origin;
    loader_ = std::move(loader);
    undecided_.reset();
    read(options, shown);
    emit changed();
}

void Opener::read(const ImportOptions& options, const std::filesystem::path& shown) {
    glimpse_.reset();
    runner_.start(
        [this, loader = loader_, options, shown](const Progress& progress, const Runner::Post& post) -> Runner::Reply {
            progress.report("reading", 0);
            if (const auto first = isProjectFile(shown) ? glimpseProject(shown, progress.silenced()) : std::nullopt) {
                post([this, content = prepareContent(*first, nullptr, nullptr, progress)] {
                    glimpse_ = content;
                    emit changed();
                });
            }
            return [this, loaded = std::make_shared<Loaded>(loader(options, progress))] {
                glimpse_.reset();
                const bool ask = undecided_ || loaded->report.needsDecision;
                undecided_ = loaded;
                undecided_->origin = origin_;
                if (ask) {
                    emit changed();
                } else {
                    accept();
                }
            };
        },
        [this](const QString& message) {
            if (!undecided_) {
                loader_ = {};
            }
            emit failed(message);
            emit changed();
        });
}

void Opener::reconsider(const ImportOptions& options) {
    if (undecided_) {
        read(options);
    }
}

void Opener::accept() {
    if (const auto loaded = undecided_; loaded && !runner_.busy()) {
        undecided_.reset();
        loader_ = {};
        document_.begin(std::move(*loaded));
        emit changed();
    }
}

void Opener::cancel() {
    undecided_.reset();
    loader_ = {};
    glimpse_.reset();
    runner_.cancel();
    emit changed();
}

} // namespace veloscope
