#include "core/contrast/differences.h"
#include "tests/support/registry.h"
#include "tests/support/samples.h"

#include <algorithm>

using namespace veloscope;
using namespace veloscope::test;

namespace {

struct Library {
    std::string group;
    std::string replicate;
    int cells = 20;
};

StudyDesign designOf(const std::vector<Library>& libraries, const CompareOptions& options = {"condition", "donor"}) {
    std::vector<std::string> groups;
    std::vector<std::string> replicates;
    for (const Library& library : libraries) {
        groups.insert(groups.end(), library.cells, library.group);
        replicates.insert(replicates.end(), library.cells, library.replicate);
    }
    Dataset data;
    data.cellNames = tabulate<std::string>(groups.size(), [](int cell) { return std::to_string(cell); });
    data.spliced = toSparse(Matrix<float>(data.cellCount(), 1, 1));
    data.cellColumns = {categoricalColumn("condition", groups), categoricalColumn("donor", replicates)};
    return designStudy(data, options);
}

std::vector<GroupContrast> fourAgainstFour(bool paired) { return {{1, {0, 1, 2, 3}, {4, 5, 6, 7}, paired}}; }

} // namespace

class DifferencesTest : public QObject {
    Q_OBJECT
private slots:
    // The figures are those of SciPy's ttest_ind and ttest_rel.
    void oneItemGetsStudentsTest() {
        const std::vector<ReplicateFigures> items{{"x", {2.1, 3.4, 2.9, 3.9, 1.2, 2.0, 1.1, 2.6}, 1e-3}};
        const GroupDifference apart = testDifferences(items, fourAgainstFour(false)).at(0);
        VERIFY_NEAR(apart.effect, 1.35, 1e-12);
        VERIFY_NEAR(apart.pValue, 0.0415367714, 1e-9);
        VERIFY_NEAR(apart.low, 0.0716983382, 1e-8);
        VERIFY_NEAR(apart.high, 2.6283016618, 1e-8);
        const GroupDifference paired = testDifferences(items, fourAgainstFour(true)).at(0);
        VERIFY_NEAR(paired.pValue, 0.0053004518, 1e-9);
        VERIFY_NEAR(paired.low, 0.7617493845, 1e-8);
    }

    void moderationKeepsTheLevelAndFindsMore() {
        Random random(3);
        std::vector<ReplicateFigures> items;
        for (int item = 0; item < 2000; ++item) {
            const double noise = std::exp(2 * random.normal());
            const double spread = std::sqrt(noise) * std::exp(0.2 * random.normal());
            ReplicateFigures& figures = items.emplace_back(ReplicateFigures{"", std::vector<double>(8), noise});
            for (int unit = 0; unit < 8; ++unit) {
                figures.values[unit] = spread * (random.normal() + (item < 200 && unit < 4 ? 2.5 : 0));
            }
        }
        const std::vector<GroupDifference> together = testDifferences(items, fourAgainstFour(false));
        const auto small = [](const GroupDifference& each) { return each.pValue < 0.05; };
        VERIFY_BETWEEN(std::count_if(together.begin() + 200, together.end(), small), 63, 117); // 90 ± 3 deviations
        int gained = 0;
        for (int item = 0; item < 200; ++item) {
            const GroupDifference alone =
                testDifferences(std::span(items).subspan(item, 1), fourAgainstFour(false)).at(0);
            gained += (together[item].pValue < 0.01 ? 1 : 0) - (alone.pValue < 0.01 ? 1 : 0);
        }
        QVERIFY(gained > 20);
    }

    void withoutReplicatesThereIsOnlyTheDifference() {
        const StudyDesign design = designOf({{"ko", "a"}, {"ko", "b"}, {"wt", "c"}, {"wt", "d"}}, {"condition"});
        QVERIFY(mentions(design.warnings.at(0), "no p values") && mentions(design.warnings[0], "\"donor\""));
        const GroupDifference difference =
            testDifferences(std::vector<ReplicateFigures>{{"x", {5, 3}, 1}}, design.contrasts).at(0);
        QCOMPARE(difference.effect, 2.0);
        QVERIFY(std::isnan(difference.pValue) && std::isnan(difference.qValue) && std::isnan(difference.low));

        const StudyDesign lone = designOf({{"ko", "a"}, {"wt", "c"}, {"wt", "d"}});
        QVERIFY(mentions(lone.warnings.at(0), "one replicate gets no p values: \"ko\""));
        QVERIFY(std::isnan(
            testDifferences(std::vector<ReplicateFigures>{{"x", {5, 3, 2}, 1}}, lone.contrasts).at(0).pValue));
    }

    void replicatesInBothGroupsArePairs() {
        const StudyDesign design = designOf({{"drug", "b"}, {"control", "a"}, {"drug", "a"}, {"control", "b"}});
        const GroupContrast& contrast = design.contrasts.at(0);
        QVERIFY(contrast.paired && mentions(describe(design, contrast), "drug against control, paired"));
        for (const int pair : {0, 1}) {
            QCOMPARE(design.units[contrast.units[pair]].replicate, design.units[contrast.references[pair]].replicate);
        }
        QVERIFY(!designOf({{"x", "a"}, {"x", "b"}, {"y", "c"}, {"y", "d"}}).contrasts.at(0).paired);
    }

    void whatIsWrongIsNamed() {
        const std::vector<Library> two{{"x", "a"}, {"y", "b"}};
        QVERIFY(mentions(refusal([&] { designOf(two, {"genotype"}); }),
                         "no column \"genotype\". Choose one of: condition, donor"));
        QVERIFY(mentions(refusal([&] { designOf(two, {"condition", "mouse"}); }), "no column \"mouse\""));
        QVERIFY(mentions(refusal([&] { designOf(two, {"condition", "", "z"}); }), "no group \"z\""));
        QVERIFY(mentions(refusal([] { designOf({{"x", "a"}, {"y", "b", 1}}); }), "\"b\" in \"y\" (1 cell)"));
        QVERIFY(mentions(refusal([] { designOf({{"x", "a"}, {"x", "b"}, {"y", "b"}, {"y", "c"}}); }),
                         "replicate \"b\" lies in both \"y\" and \"x\""));
        const StudyDesign rest = designOf({{"x", "a"}, {"y", "b"}, {"z", "c", 1}, {"", "d", 3}}, {"condition"});
        QCOMPARE(rest.groups.size(), 2U);
        QVERIFY(mentions(rest.warnings.at(0), "3 cells without") && mentions(rest.warnings.at(1), "\"z\" (1 cell)"));
    }
};

VELOSCOPE_TEST(DifferencesTest)
#include "differences_test.moc"
