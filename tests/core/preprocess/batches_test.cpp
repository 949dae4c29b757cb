#include "core/data/statistics.h"
#include "core/pipeline/batch_advice.h"
#include "core/preprocess/groups.h"
#include "core/preprocess/harmony.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

#include <algorithm>

using namespace veloscope;
using namespace veloscope::test;

namespace {

Column alternating(const char* name, int cells, std::vector<std::string> labels) {
    std::vector<std::int32_t> codes(cells);
    std::ranges::transform(allIndices(cells), codes.begin(), [&](int cell) { return cell % std::ssize(labels); });
    return categoricalColumn(name, std::move(labels), std::move(codes));
}

Analysis preparedLibraries(const std::string& batch, const std::function<void(Dataset&)>& edit = {}) {
    Dataset data = simulateExample("two-libraries", {500, 300}, {});
    if (edit) {
        edit(data);
    }
    Analysis analysis = startAnalysis(std::move(data));
    analysis.settings.preprocess.batch = batch;
    analysis.cells =
        std::make_shared<const PreparedCells>(prepareCells(analysis.input, analysis.settings.preprocess, 0, {}));
    return analysis;
}

bool warnsOf(const Analysis& analysis, std::string_view words) {
    return std::ranges::any_of(analysisWarnings(analysis),
                               [&](const std::string& text) { return mentions(text, words); });
}

} // namespace

class BatchesTest : public QObject {
    Q_OBJECT
private slots:
    void harmonyJoinsSharedTypesAndLeavesALoneOne() {
        // Types 0 and 1 are in both batches, type 2 only in the first.
        constexpr int cells = 600;
        const Column batches = alternating("batch", cells, {"a", "b"});
        const auto typeOf = [](int cell) { return cell / 2 % (cell % 2 == 0 ? 3 : 2); };
        Matrix<float> points = normalPoints(cells, 8, 1);
        for (int cell = 0; cell < cells; ++cell) {
            points(cell, typeOf(cell)) += 12;
            points(cell, 5) += cell % 2 == 0 ? -4 : 4;
        }
        QVERIFY(mixingOf(nearestNeighbours(points, 10, 0, {}), batches)[1] < 0.05);
        const Neighbours after = nearestNeighbours(harmonise(points, batches, 0, {}), 10, 0, {});
        QVERIFY(mixingOf(after, batches)[1] > 0.6);
        for (int cell = 0; cell < cells; ++cell) {
            QVERIFY(
                std::ranges::all_of(after.indices.row(cell), [&](int other) { return typeOf(other) == typeOf(cell); }));
        }
        QVERIFY(sameOnOneThread([&] { return harmonise(points, batches, 0, {}); }));
    }

    void ratesCompareCellsInOneState() {
        // Gene 0 marks a type that batch b lacks. Batch b is half as deep, and detects gene 1 three times as well.
        constexpr int cells = 400;
        Matrix<float> counts(cells, 40, 100);
        Matrix<float> space(cells, 2);
        for (int cell = 0; cell < cells; ++cell) {
            if (cell % 4 == 0) {
                counts(cell, 0) = 2000;
                space(cell, 0) = 10;
            } else if (cell % 2 == 1) {
                std::ranges::fill(counts.row(cell), 50.0F);
                counts(cell, 1) = 150;
            }
        }
        Dataset data;
        data.spliced = data.unspliced = toSparse(counts);
        const Detection found = measureBatches(data, alternating("batch", cells, {"a", "b"}), space, {}).spliced;
        const auto ratioOf = [&](int gene) {
            return found.rates(1, gene) * found.depths[1] / (found.rates(0, gene) * found.depths[0]);
        };
        VERIFY_NEAR(ratioOf(0), 0.5, 0.02);
        VERIFY_NEAR(ratioOf(1), 1.5, 0.05);
        VERIFY_NEAR(ratioOf(2), 0.5, 0.02);
    }

    void cellsAreNormalisedAsGenesAre() {
        const Analysis analysis = preparedLibraries("sample");
        const Moments& moments = *analysis.cells->moments;
        const MomentBlock byGene = moments.normalised(analysis.cells->genes);
        const CellSet cells{3, 100, 251, 400};
        const auto [unspliced, spliced] = moments.normalisedCells(cells);
        for (const auto& [found, expected] :
             {std::pair(denseOf(unspliced), &byGene.unspliced), std::pair(denseOf(spliced), &byGene.spliced)}) {
            for (int row = 0; row < found.rows(); ++row) {
                for (int gene = 0; gene < found.columns(); ++gene) {
                    VERIFY_NEAR(found(row, gene), (*expected)(gene, cells[row]), 1e-5 * found(row, gene));
                }
            }
        }
    }

    void momentsAgreeBetweenBatchesAndCountsStayRaw() {
        const auto disagreement = [](const Analysis& analysis) {
            const MomentBlock block = analysis.cells->moments->normalised(analysis.cells->genes);
            std::vector<double> gaps;
            for (int gene = 0; gene < block.unspliced.rows(); ++gene) {
                const auto values = block.unspliced.row(gene);
                gaps.push_back(
                    std::abs(std::log(mean(toDoubles(values.first(250))) / mean(toDoubles(values.subspan(250))))));
            }
            return median(gaps);
        };
        const Analysis plain = preparedLibraries("");
        const Analysis corrected = preparedLibraries("sample");
        QVERIFY(disagreement(plain) > 0.3);
        QVERIFY(disagreement(corrected) < 0.08);
        QVERIFY(corrected.data().spliced == plain.data().spliced);
        QVERIFY(corrected.data().unspliced == plain.data().unspliced);
    }

    void unmixedSamplesGetAdviceAndNoCorrection() {
        const Analysis plain = preparedLibraries("");
        QCOMPARE(unmixedColumn(plain), "sample");
        QVERIFY(warnsOf(plain, "--batch sample") && warnsOf(plain, "time points"));
        QVERIFY(plain.cells->batches.spliced.empty());
        QVERIFY(batchWarnings(preparedLibraries("sample")).empty());
        const auto dealt = [](Dataset& data) { data.cellColumns.back() = alternating("sample", 500, {"a", "b"}); };
        QVERIFY(batchWarnings(preparedLibraries("", dealt)).empty());
    }

    void aBatchThatIsTheConditionOrTheTimeIsWarnedOf() {
        const auto copyAs = [](const char* name) {
            return [name](Dataset& data) {
                data.cellColumns.push_back(categoricalColumn(name, {"1", "2"}, data.cellColumns.back().codes));
            };
        };
        QVERIFY(warnsOf(preparedLibraries("sample", copyAs("Genotype")), "one condition (\"Genotype\")"));
        QVERIFY(warnsOf(preparedLibraries("day", copyAs("day")), "one time point (\"day\")"));
        const auto crossed = [](Dataset& data) {
            data.cellColumns.push_back(alternating("condition", 500, {"a", "b"}));
        };
        QVERIFY(batchWarnings(preparedLibraries("sample", crossed)).empty());
    }

    void badBatchesAreNamed() {
        QVERIFY(mentions(refusal([] { preparedLibraries("run"); }), "no column \"run\". Choose one of: clusters"));
        const auto unlabelled = [](Dataset& data) { data.cellColumns.back().codes[6] = -1; };
        QVERIFY(mentions(refusal([&] { preparedLibraries("sample", unlabelled); }), "such as cell7"));
        const auto single = [](Dataset& data) { data.cellColumns.back() = alternating("sample", 500, {"a"}); };
        QVERIFY(warnsOf(preparedLibraries("sample", single), "nothing was corrected"));
        const auto lone = [](Dataset& data) {
            data.cellColumns.back().categories.emplace_back("stray");
            data.cellColumns.back().codes[0] = 2;
        };
        QVERIFY(warnsOf(preparedLibraries("sample", lone), "stray has only 1"));
    }

    void otherBatchesOutdateTheResults() {
        const Analysis analysis = preparedLibraries("sample");
        Dataset input = *analysis.input;
        input.cellColumns.back().categories[0] = "renamed";
        QVERIFY(withAnnotations(analysis, input, {}).cells);
        input.cellColumns.back().codes[0] = 1;
        QVERIFY(!withAnnotations(analysis, input, {}).cells);
    }
};

VELOSCOPE_TEST(BatchesTest)
#include "batches_test.moc"
