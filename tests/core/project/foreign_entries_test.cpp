// tests/interop/test_lossless.py compares with anndata. These cases run without Python, so under the sanitizers too.

#include "core/io/anndata/elements.h"
#include "core/io/anndata/h5ad_writer.h"
#include "core/io/import/import.h"
#include "core/project/project_file.h"
#include "core/simulate/examples.h"
#include "tests/core/io/scratch.h"
#include "tests/support/registry.h"

using namespace veloscope;
using namespace veloscope::test;

class ForeignEntriesTest : public QObject {
    Q_OBJECT

    Scratch scratch_;
    Dataset data_ = simulateExample("branching", {.cells = 150, .genes = 60}, {});

    /// The value at each place of the input tells that place.
    static float mark(std::ptrdiff_t row, std::ptrdiff_t column) { return static_cast<float>(1000 * row + column + 1); }

    static Sparse<float> marks(int rows, int columns) {
        Sparse<float> matrix;
        matrix.columns = columns;
        for (int row = 0; row < rows; ++row) {
            for (int column = 0; column < columns; ++column) {
                matrix.append(column, mark(row, column));
            }
            matrix.endRow();
        }
        return matrix;
    }

    static Project analysed(const Analysis& analysis, int genes) {
        Settings settings = analysis.settings;
        settings.preprocess.genes = genes;
        settings.preprocess.neighbours = 12;
        return {runAnalysis(withSettings(analysis, settings), {}), {}, {}};
    }

    Project openMarkedInput() {
        ElementWriter::writeFile(scratch_.path("input.h5ad"), {}, [&](const ElementWriter& root) {
            writeFrame(root, "obs", data_.cellNames, data_.cellColumns);
            writeFrame(root, "var", data_.geneNames, {});
            const ElementWriter layers = root.group("layers");
            layers.sparse("spliced", data_.spliced);
            layers.sparse("unspliced", data_.unspliced);
            const Sparse<float> all = marks(data_.cellCount(), data_.geneCount());
            layers.sparse("sparse", all);
            Matrix<float> dense(all.rows, all.columns);
            std::ranges::copy(all.values, dense.values().begin());
            layers.dense("dense", dense);
            root.group("obsp").sparse("pairs", marks(data_.cellCount(), data_.cellCount()));
            root.group("varm").strings("words", data_.geneNames);
            root.group("uns").text("note", "mine");
        });
        return analysed(startAnalysis(importFiles({{scratch_.path("input.h5ad")}, {}}, {}, {}).data), 30);
    }

    /// Returns the losses, which must be told while there is no file yet.
    std::string save(const Project& project, const std::string& name) {
        std::string told;
        const auto note = [&](const std::vector<std::string>& losses) {
            told = std::filesystem::exists(scratch_.path(name)) ? "too late" : losses.at(0);
        };
        saveProject(project, scratch_.path(name), {.denseLayers = false, .onLosses = note}, {});
        return told;
    }

    void verifyMarks(const std::string& name, int cellCount, int geneCount) {
        const Hdf5Node root = Hdf5Node::openFile(scratch_.path(name));
        const std::vector<std::string> cells = readRowNames(root.at("obs"));
        const std::vector<std::string> genes = readRowNames(root.at("var"));
        QCOMPARE(std::ssize(cells), cellCount);
        QCOMPARE(std::ssize(genes), geneCount);
        const auto expected = [&](const auto& columns, const auto& ofInput) {
            std::vector<float> values;
            for (const std::string& cell : cells) {
                for (const std::string& column : columns) {
                    values.push_back(mark(std::ranges::find(data_.cellNames, cell) - data_.cellNames.begin(),
                                          std::ranges::find(ofInput, column) - ofInput.begin()));
                }
            }
            return values;
        };
        QCOMPARE(readSparse<float>(root.at("layers/sparse"), {}).values, expected(genes, data_.geneNames));
        QCOMPARE(root.at("layers/dense").numbers<float>(), expected(genes, data_.geneNames));
        QCOMPARE(readSparse<float>(root.at("obsp/pairs"), {}).values, expected(cells, data_.cellNames));
        QCOMPARE(root.at("varm/words").strings(), genes);
        QCOMPARE(root.at("uns/note").text(), "mine");
    }

private slots:
    void entriesFollowGenesThatGoAndComeBack() {
        QCOMPARE(save(openMarkedInput(), "few.h5ad"), "");
        verifyMarks("few.h5ad", 150, 30);
        std::filesystem::remove(scratch_.path("input.h5ad"));
        QCOMPARE(save(analysed(loadProject(scratch_.path("few.h5ad"), {}).analysis, 40), "more.h5ad"), "");
        verifyMarks("more.h5ad", 150, 40);
    }

    void entriesFollowCellsThatAreChosenAfterASave() {
        Project project = openMarkedInput();
        save(project, "whole.h5ad");
        const SourceFile saved = savedSource(project, scratch_.path("whole.h5ad"));
        std::filesystem::remove(scratch_.path("input.h5ad"));
        CellSet chosen = allIndices(150);
        std::erase_if(chosen, [](int cell) { return cell % 5 == 0; });
        project = analysed(startAnalysis(selectCells(*project.analysis.input, chosen)), 30);
        project.savedAs = saved;
        QCOMPARE(save(project, "chosen.h5ad"), "");
        verifyMarks("chosen.h5ad", 120, 30);
    }

    void whatWentWithItsFileIsNamedBeforeWriting() {
        const Project project = openMarkedInput();
        std::filesystem::remove(scratch_.path("input.h5ad"));
        QCOMPARE(save(project, "without.h5ad"), "layers/dense, layers/sparse, obsp/pairs, uns/note, varm/words in "
                                                "input.h5ad (the file has been moved or deleted)");
        QCOMPARE(loadProject(scratch_.path("without.h5ad"), {}).analysis.input->cellColumns.size(),
                 data_.cellColumns.size());
    }
};

VELOSCOPE_TEST(ForeignEntriesTest)
#include "foreign_entries_test.moc"
