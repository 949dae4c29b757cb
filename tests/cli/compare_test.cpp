#include "core/data/statistics.h"
#include "tests/cli/program.h"
#include "tests/support/registry.h"

using namespace veloscope;
using namespace veloscope::test;

class CompareTest : public QObject {
    Q_OBJECT

    Program cli_;

private slots:
    void initTestCase() {
        QByteArray sheet = "sample,replicate,batch\n";
        for (const char* animal : {"1", "2", "3", "4"}) {
            for (const char* group : {"control ", "knock-out "}) {
                sheet += QByteArray(group) + animal + ",litter" + animal + ",run" + (*animal < '3' ? "A\n" : "B\n");
            }
        }
        cli_.write("samples.csv", sheet);
        VERIFY_DONE(cli_.run("simulate knock-out --cells 1000 --genes 200 -o counts.h5ad"));
        VERIFY_DONE(cli_.run("run counts.h5ad --samples samples.csv --batch batch -o project.h5ad"));
    }

    void effectsAreThoseOfTheReplicatesPoints() {
        const Outcome outcome =
            cli_.run("compare project.h5ad --by condition --replicate sample --target clusters=A -o d.csv");
        VERIFY_DONE(outcome);
        QVERIFY(outcome.errors.contains("knock-out (4 replicates) against control (4 replicates)"));
        const Table table = cli_.table("d.csv");
        QCOMPARE(table.header.join(','), "measure,item,group,reference,effect,lo,hi,p_value,q_value");
        QStringList measures = table.texts("measure");
        measures.removeDuplicates();
        QCOMPARE(measures.join(' '), "fate_share progress hitting_time half_life steady_ratio expression trend");
        VERIFY_DONE(cli_.run("compare project.h5ad --by condition --replicate sample --points -o p.csv"));
        const std::vector<double> values = cli_.table("p.csv").numbers("value");
        VERIFY_NEAR(table.numbers("effect")[0],
                    mean(std::span(values).subspan(4, 4)) - mean(std::span(values).first(4)), 1e-5);
    }

    void pairsAndMissingReplicatesAreTold() {
        QVERIFY(cli_.run("compare project.h5ad --by condition --replicate replicate -o d.csv")
                    .errors.contains("paired: the same 4"));
        QVERIFY(cli_.run("compare project.h5ad --by condition -o d.csv").errors.contains("no p values"));
        QCOMPARE(cli_.table("d.csv").texts("p_value").join(""), "");
        const Outcome missing = cli_.run("compare project.h5ad --by genotype -o none.csv");
        QVERIFY(missing.status == 1 && missing.errors.contains("\"genotype\"") && !cli_.files().contains("none.csv"));
    }

    void aReopenedProjectHasItsDetectionRates() {
        VERIFY_DONE(cli_.run("run project.h5ad --stage on -o refitted.h5ad"));
        VERIFY_DONE(
            cli_.run("run counts.h5ad --samples samples.csv --batch batch --stage on --threads 1 -o fresh.h5ad"));
        VERIFY_DONE(cli_.run("export refitted.h5ad --table genes -o refitted.csv"));
        VERIFY_DONE(cli_.run("export fresh.h5ad --table genes -o fresh.csv"));
        QCOMPARE(cli_.table("refitted.csv").texts("half_life"), cli_.table("fresh.csv").texts("half_life"));
    }
};

VELOSCOPE_TEST(CompareTest)
#include "compare_test.moc"
