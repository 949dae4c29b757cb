#include "core/data/name_lists.h"
#include "core/data/random.h"
#include "core/io/tables/columns.h"
#include "tests/core/io/import_support.h"

using namespace veloscope;
using namespace veloscope::test;

namespace {

/// The categories of a table that has these labels in turn.
Texts attachedLabels(const Texts& labels, const std::string& encoding = "") {
    const Scratch scratch;
    const auto line = [&](int row) { return barcodeOf(row) + ',' + labels[row % labels.size()]; };
    ImportOptions options;
    options.encoding = encoding;
    return importOf({fixture("nac")}, {scratch.write("t.csv", tableOf("cell,type", 36, line))}, options)
        .data.cellColumns.at(0)
        .categories;
}

} // namespace

class LabelsTest : public QObject {
    Q_OBJECT
private slots:
    void sortsByTheNumbersInThem() {
        Random random(4);
        for (const Texts& sorted :
             {Texts{"c0", "c1", "c2", "c10", "c11"}, Texts{"-2 days", "-1 days", "2 days", "10 days"},
              Texts{"E9.25", "E9.5", "E10", "E10.5", "P0"}, Texts{"3", "20", "B", "B2", "Ba"},
              Texts{"p1_c2", "p1_c10", "p2_c1"}, Texts{"T-2", "T-10"}}) {
            const Texts shuffled = pick(sorted, random.permutation(static_cast<int>(sorted.size())));
            QCOMPARE(categoricalColumn("", shuffled).categories, sorted);
        }
    }

    void joinsThoseThatDifferOnlyInSpaces() {
        QCOMPARE(attachedLabels({"T\u00A0cell", "T cell", "T  cell", "T cell\u200B", "Tcell"}),
                 (Texts{"T cell", "Tcell"}));
    }

    void takesOffOnlyTheGuardApostrophe() {
        QCOMPARE(attachedLabels({"'-Dox", "'+Dox", "'tis"}), (Texts{"'tis", "+Dox", "-Dox"}));
    }

    void readsLegacyEncodings() {
        QCOMPARE(
            attachedLabels({"\xD0\xE0\xED\xED\xE8\xE5", "\xCF\xEE\xE7\xE4\xED\xE8\xE5", "\xC7\xF0\xE5\xEB\xFB\xE5"}),
            (Texts{"Зрелые", "Поздние", "Ранние"}));
        QCOMPARE(attachedLabels({"\x8F\x89\x8A\xFA", "\x8C\xE3\x8A\xFA", "\x90\xAC\x8F\x6E"}),
                 (Texts{"初期", "後期", "成熟"}));
        QCOMPARE(attachedLabels({"M\xFCller", "b\xE2tonnet"}), (Texts{"Müller", "bâtonnet"}));
        QCOMPARE(attachedLabels({"\xE1", "\xE2"}, "Windows-1253"), (Texts{"α", "β"}));
    }
};

VELOSCOPE_TEST(LabelsTest)
#include "labels_test.moc"
