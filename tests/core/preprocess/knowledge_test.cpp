#include "core/io/import/cell_lists.h"
#include "core/preprocess/gene_groups.h"
#include "core/preprocess/known_times.h"
#include "core/simulate/examples.h"
#include "tests/support/registry.h"

using namespace veloscope;

class KnowledgeTest : public QObject {
    Q_OBJECT

    static std::vector<double> timesOf(const std::vector<std::string>& labels) {
        Dataset data;
        data.cellColumns.push_back(categoricalColumn("age", labels));
        return knownTimes(data, "age");
    }

private slots:
    void timePointsAreReadAsPeopleWriteThem() {
        QCOMPARE(timesOf({"d10", "D2", "d 0"}), (std::vector<double>{10, 2, 0}));
        QCOMPARE(timesOf({"E12.5", "E9,5"}), (std::vector<double>{12.5, 9.5}));
        QCOMPARE(timesOf({"2d", "36 h"}), (std::vector<double>{48, 36}));
        QVERIFY(std::ranges::is_sorted(timesOf({"E18", "P0", "P5"})));
        QVERIFY(std::isnan(timesOf({"1", "", "2"})[1]));
        QVERIFY_THROWS_EXCEPTION(Error, timesOf({"early", "late"}));
        QVERIFY_THROWS_EXCEPTION(Error, timesOf({"d1", "d1"}));
    }

    void groupsKnowHumanAndMouseSymbols() {
        Dataset data;
        data.geneNames = {"Mki67", "TOP2A", "Rpl13a", "RPS6KA1", "RPLP0", "mt-Nd1", "MT2A", "Ins2"};
        const auto named = [&](const std::vector<std::string>& words) { return genesNamed(data, words); };
        QCOMPARE(named({"cell-cycle"}).genes, (std::vector{0, 1}));
        QCOMPARE(named({"ribosomal"}).genes, (std::vector{2, 4}));
        QCOMPARE(named({"mitochondrial", "INS2", "Gcg"}).genes, (std::vector{5, 7}));
        QCOMPARE(named({"INS2", "Gcg"}).unknown, std::vector<std::string>{"Gcg"});
    }

    void cycleGenesThatDominateAreNamedAndCanBeLeftOut() {
        Dataset data = simulateExample("cycle", {300, 40, 1}, {});
        const QStringList symbols =
            QString("Mki67 Top2a Pcna Cdk1 Ccnb1 Ube2c Mcm2 Mcm3 Mcm4 Mcm5 Mcm6 Cenpa Cenpe Cenpf Tpx2 Birc5 Rrm1 Rrm2 "
                    "Tyms Fen1 "
                    "Aurka Aurkb Bub1 Cdc20 Cdc6 Cks2 Dtl Ect2 Gmnn Hells Hmmr Kif11 Nasp Nek2 Slbp")
                .split(' ');
        std::ranges::transform(symbols, data.geneNames.begin(), &QString::toStdString);
        const auto input = std::make_shared<const Dataset>(data);
        const auto warns = [](const PreparedCells& cells) {
            return std::ranges::any_of(cells.warnings,
                                       [](const std::string& text) { return text.starts_with("Cell-cycle"); });
        };
        PreprocessOptions options;
        QVERIFY(warns(prepareCells(input, options, 0, {})));
        options.excludedGenes = {"cell-cycle"};
        const PreparedCells without = prepareCells(input, options, 0, {});
        QVERIFY(!warns(without) && without.genes.front() >= symbols.size() && without.data->geneCount() == 40);
        options.excludedGenes = {"absent.txt"};
        QVERIFY_THROWS_EXCEPTION(Error, prepareCells(input, options, 0, {}));
    }
};

VELOSCOPE_TEST(KnowledgeTest)
#include "knowledge_test.moc"
