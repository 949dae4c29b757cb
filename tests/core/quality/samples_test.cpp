#include "core/contrast/study_design.h"
#include "core/pipeline/quality_report.h"
#include "tests/support/droplets.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

using namespace veloscope;
using namespace veloscope::test;

class SamplesTest : public QObject {
    Q_OBJECT

    /// Two halves of one tissue, the second changed.
    static Analysis besideCells(const std::function<void(Dataset&)>& change) {
        const Dataset all = soundFork(1000, 1);
        Dataset second = selectCells(all, indicesWhere(1000, [](int cell) { return cell % 2 == 1; }));
        change(second);
        return runAnalysis(startAnalysis(asTwoSamples(
                               selectCells(all, indicesWhere(1000, [](int cell) { return cell % 2 == 0; })), second)),
                           {});
    }
    static Dataset laneOf(Dataset library, std::uint64_t seed) {
        library.spliced = thinnedCounts(library.spliced, 0.25 * static_cast<double>(seed), seed);
        library.unspliced = thinnedCounts(library.unspliced, 0.25 * static_cast<double>(seed), seed);
        return library;
    }

private slots:
    void aSampleWithoutIntronsIsNamed() {
        const std::string warnings =
            warningsOf(besideCells([](Dataset& data) { data.unspliced = thinnedCounts(data.unspliced, 0, 1); }));
        QVERIFY2(mentions(warnings, "0.0% of the counts of the sample second") &&
                     mentions(warnings, "Every cell in the sample second"),
                 warnings.c_str());
    }

    void swappedLayersAreNamedAndNotTakenForABatch() {
        const std::string warnings =
            warningsOf(besideCells([](Dataset& data) { std::swap(data.spliced, data.unspliced); }));
        QVERIFY2(mentions(warnings, "sample second") && mentions(warnings, "layers are swapped") &&
                     !mentions(warnings, "--batch"),
                 warnings.c_str());
    }

    void nucleiAreNamedButNeitherFlaggedNorWarnedOf() {
        const Analysis analysis =
            besideCells([](Dataset& data) { data.spliced = thinnedCounts(data.spliced, 0.25, 1); });
        QVERIFY(mentions(describeQuality(analysis), "in the sample second are those of nuclei"));
        VERIFY_BETWEEN(analysis.cells->flagged.size(), 0, 10);
        QCOMPARE(analysis.fates->ends.size(), 2U);
        QCOMPARE(warningsOf(analysis), "");
    }

    void lanesAreNamedAndCountAsOneReplicate() {
        const Dataset library = soundFork(300, 2);
        Dataset data = asTwoSamples(laneOf(library, 1), laneOf(library, 2));
        QVERIFY(mentions(warningsOf(runAnalysis(startAnalysis(data), {})), "first, second hold the same cells"));
        data.cellColumns.push_back(
            categoricalColumn("half", {"a", "b"}, tabulate<std::int32_t>(600, [](int cell) { return cell % 2; })));
        const StudyDesign design = designStudy(data, {"half", "sample"});
        QCOMPARE(design.units.size(), 2U);
        QVERIFY(mentions(design.warnings.front(), "count as one replicate"));
    }

    void platesThatShareOnlyTheirWellsAreNoLanes() {
        for (const std::uint64_t seed : {3, 4, 5}) {
            const Dataset plates = asTwoSamples(soundFork(96, seed), soundFork(96, seed + 10));
            QCOMPARE(measureQuality(plates, {}, {}).samples[1].library, 1);
        }
    }

    void theFinestColumnOfSamplesIsTaken() {
        Dataset data;
        data.cellNames.resize(200);
        const auto add = [&](const char* name, int groups) {
            data.cellColumns.push_back(categoricalColumn(name, tabulate<std::string>(200, [=](int cell) {
                                                             return cell == 0 ? "" : std::to_string(cell % groups);
                                                         })));
        };
        QCOMPARE(samplesOf(data, "").categories.size(), 1U);
        add("batch", 2);
        add("orig.ident", 4);
        add("library_size", 90);
        add("clusters", 8);
        QCOMPARE(samplesOf(data, "").name, "orig.ident");
        QCOMPARE(samplesOf(data, "batch").categories, std::vector<std::string>({"0", "1", "No sample"}));
        QVERIFY(mentions(refusal([&] { samplesOf(data, "mouse"); }), "no column \"mouse\""));
    }
};

VELOSCOPE_TEST(SamplesTest)
#include "samples_test.moc"
