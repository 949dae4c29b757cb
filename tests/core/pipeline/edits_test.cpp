#include "core/data/name_lists.h"
#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/pipeline/own_clusters.h"
#include "core/project/annotate.h"
#include "core/project/cell_sets.h"
#include "core/project/project_file.h"
#include "core/project/result_columns.h"
#include "core/project/subset.h"
#include "core/simulate/examples.h"
#include "tests/core/io/scratch.h"
#include "tests/support/lineage_scores.h"
#include "tests/support/registry.h"

using namespace veloscope;
using namespace veloscope::test;

class EditsTest : public QObject {
    Q_OBJECT

    /// The labels, times and batches that a user might attach, right or wrong.
    static Column drawnColumn(const Dataset& data, const std::string& name, Random& random) {
        const std::vector<double>& times = findNamed(data.cellColumns, "true_time")->numbers;
        const double span = quantile(times, 1);
        const int kind = random.below(3);
        std::vector<std::string> labels;
        for (int cell = 0; cell < data.cellCount(); ++cell) {
            const int third = std::min(static_cast<int>(3 * times[cell] / span), 2);
            labels.push_back(name == "day"     ? "d" + std::to_string(kind == 0 ? 2 - third : third * kind)
                             : name == "batch" ? std::to_string(cell / (kind + 1) % 2) + "b"
                                               : std::string(1, static_cast<char>('A' + (third + kind) % 3)));
        }
        return categoricalColumn(name, labels);
    }

    static void attach(Dataset& data, const Column& column) {
        std::erase_if(data.cellColumns, [&](const Column& old) { return old.name == column.name; });
        data.cellColumns.push_back(column);
    }

    static void changeASetting(Settings& settings, const Dataset& data, Random& random) {
        static const std::vector<std::vector<std::string>> choices{{"time-column", "", "day", "day"},
                                                                   {"batch", "", "batch"},
                                                                   {"hours", "0", "48"},
                                                                   {"kappa", "2", "4"},
                                                                   {"epsilon", "0", "3"},
                                                                   {"rescale", "auto", "additive"},
                                                                   {"stage", "auto", "on"},
                                                                   {"clusters", "given", "new"},
                                                                   {"walk-neighbours", "12", "20"},
                                                                   {"min-unspliced", "1", "2"},
                                                                   {"damage-threshold", "0.5", "0.05"},
                                                                   {"drop", "none", "damaged"},
                                                                   {"unspliced-percent", "", "..45"},
                                                                   {"sample-column", "", "day"},
                                                                   {"seed", "0", "1"}};
        const auto someCells = [&] { return namesOf(data, random.sample(data.cellCount(), 8)); };
        const int which = random.below(static_cast<int>(choices.size()) + 9) - 9;
        if (which >= 0) {
            const std::vector<std::string>& words = choices[which];
            std::ranges::find(allOptions(), words[0], &Option::key)
                ->set(settings, words[1 + random.below(static_cast<int>(words.size()) - 1)]);
        } else if (which >= -2) {
            settings.roots = settings.roots.empty() ? someCells() : std::vector<std::string>();
        } else if (which >= -4) {
            settings.ends = settings.ends
                                ? std::nullopt
                                : std::optional(std::vector<ChosenEnd>{{"Mine", someCells()}, {"", someCells()}});
        } else if (which >= -8) {
            const auto kind = static_cast<EditKind>(random.below(editKeys.size()));
            const std::vector<double>& times = findNamed(data.cellColumns, "true_time")->numbers;
            const auto aStage = [&](int) {
                const double share = 0.9 * random.uniform();
                return namesOf(
                    data, cellsInRange(realColumn("", times), quantile(times, share), quantile(times, share + 0.1)));
            };
            if (!data.modelValues) {
                settings.lineageEdits.push_back(
                    {kind, tabulate<std::vector<std::string>>(kind == EditKind::Branch ? 1 : 2, aStage)});
            }
        } else {
            settings.ownClusters =
                std::make_shared<const OwnClusters>(OwnClusters{data.cellNames, drawnColumn(data, "own", random)});
        }
    }

    /// The first result in which they differ; empty if there is none.
    static std::string difference(const Analysis& a, const Analysis& b) {
        const auto same = [](const Column& x, const Column& y) {
            // Chances that were solved for again, not kept from balancing the forks, agree to the solver's tolerance.
            const auto near = [](double p, double q) {
                return std::abs(p - q) < 1e-3 || p == q || (std::isnan(p) && std::isnan(q));
            };
            return x.codes == y.codes && x.categories == y.categories && std::ranges::equal(x.numbers, y.numbers, near);
        };
        for (const std::string& name : cellColumnNames(b)) {
            if (cellResultNamed(name) != nullptr &&
                !same(cellColumn(a, name).value_or(Column()), *cellColumn(b, name))) {
                return name;
            }
        }
        return !std::ranges::equal(geneResultColumns(a), geneResultColumns(b), same) ? "genes"
               : a.walk->transitions != b.walk->transitions                          ? "walk"
               : a.latent->roots != b.latent->roots                                  ? "roots"
               : analysisWarnings(a) != analysisWarnings(b)                          ? "warnings"
                                                                                     : "";
    }

private slots:
    void anySeriesOfEditsEndsAsAFreshRunDoes_data() {
        QTest::addColumn<QString>("example");
        QTest::addColumn<int>("seed");
        // With evidence; without, so that the user's knowledge decides; with one layer; and in the per-gene model.
        for (const char* example : {"smooth-fork", "smooth-line", "piled", "fork"}) {
            for (const int seed : {1, 2}) {
                QTest::addRow("%s %d", example, seed) << example << seed;
            }
        }
    }

    void anySeriesOfEditsEndsAsAFreshRunDoes() {
        QFETCH(const QString, example);
        QFETCH(const int, seed);
        const Scratch scratch;
        Random random(seed, example.size());
        Dataset data = simulateExample(example.toStdString(),
                                       {300, example == "fork" ? 30 : 120, static_cast<std::uint64_t>(seed)}, {});
        if (example == "smooth-line") { // its lag is taken away
            data.unspliced = data.spliced;
            std::ranges::for_each(data.unspliced.values, [&](float& count) {
                count = std::floor(count * static_cast<float>(random.uniform())) + 1;
            });
        }
        if (example == "piled") {
            data = withOneLayer(std::move(data));
        }
        const std::array<std::string, 3> columns{"clusters", "day", "batch"};
        std::ranges::for_each(columns, [&](const std::string& name) { attach(data, drawnColumn(data, name, random)); });
        Matrix<float> places(data.cellCount(), 2);
        std::ranges::generate(places.values(), [&] { return random.normal(); });
        data.embeddings = {{"X_umap", places}};
        Project project{startAnalysis(std::move(data)), {}, {}};
        project.analysis.settings.timeColumn = "day";

        for (int step = 0; step < 14; ++step) {
            // Several edits may come before the results have caught up.
            for (int edit = random.below(2); edit < 2; ++edit) {
                Dataset input = *project.analysis.input;
                Settings settings = project.analysis.settings;
                if (const int kind = random.below(10); kind < 4) {
                    attach(input, drawnColumn(input, columns[kind % (input.modelValues ? 2 : 3)], random));
                    replaceAnnotations(project, std::move(input), {});
                } else if (kind < 9) {
                    changeASetting(settings, input, random);
                    settings.preprocess.batch = input.modelValues ? "" : settings.preprocess.batch;
                    project.analysis = withSettings(project.analysis, settings);
                } else {
                    const int cells = project.analysis.data().cellCount();
                    project = subsetOf(project, random.sample(cells, cells - 10), {});
                }
            }
            project.analysis = runAnalysis(project.analysis, {});
            const Analysis fresh =
                runAnalysis(withSettings(startAnalysis(*project.analysis.input), project.analysis.settings), {});
            QCOMPARE(difference(project.analysis, fresh), "");
            if (random.below(3) == 0) {
                const auto file = scratch.path("step" + std::to_string(step) + ".h5ad");
                saveProject(project, file, {.denseLayers = false}, {});
                project = loadProject(file, {});
                QVERIFY(project.notes.empty());
                QCOMPARE(difference(project.analysis, fresh), "");
            }
        }
    }
};

VELOSCOPE_TEST(EditsTest)
#include "edits_test.moc"
