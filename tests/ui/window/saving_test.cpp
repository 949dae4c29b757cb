#include "core/io/anndata/elements.h"
#include "core/io/anndata/h5ad_writer.h"
#include "core/project/project_file.h"
#include "tests/ui/window/driver.h"

#include <QMessageBox>

using namespace veloscope;
using namespace veloscope::test;

namespace {

/// As Python would: the whole file is written again, with one more column and one more entry of uns.
void addFromOutside(const std::filesystem::path& file) {
    const Hdf5Node before = Hdf5Node::openFile(file);
    ElementWriter::writeFile(file, {}, [&](const ElementWriter& root) {
        for (const std::string& name : before.members()) {
            root.copy(name, before.at(name));
        }
        root.slot("uns").text("note", "mine");
        std::vector<std::string> order = columnKeysOf(before.at("obs"));
        order.emplace_back("score");
        root.slot("obs").array("score", std::vector<double>(readRowNames(before.at("obs")).size(), 0.5));
        root.slot("obs").stringsAttribute("column-order", order);
    });
}

bool hasAdditions(const std::filesystem::path& file) {
    const Hdf5Node root = Hdf5Node::openFile(file);
    return root.find("uns/note") && root.find("obs/score");
}

/// The question that Save brings up, if any.
QString questionOnSaving(Driver& user) {
    user.choose({"File", "Save"});
    user.wait();
    const auto* box = qobject_cast<QMessageBox*>(user.front());
    return box == nullptr ? QString() : box->text();
}

/// Leaves an open project with an unsaved target, whose file another program has added to.
std::filesystem::path divergeFromFile(Driver& user, const Scratch& scratch) {
    std::filesystem::path file = scratch.path("project.h5ad");
    user.open(scratch.counts("counts.h5ad", 0, fewGenes));
    user.bench.save(file);
    user.wait();
    user.choose({"Cells", "Target set", "From a cluster", "Fate A"});
    addFromOutside(file);
    return file;
}

} // namespace

class SavingTest : public QObject {
    Q_OBJECT
private slots:
    void aChangedFileIsOverwrittenOnlyOnRequest() {
        const Scratch scratch;
        Driver user;
        const std::filesystem::path file = divergeFromFile(user, scratch);
        const QByteArray theirs = contentOf(file);
        QVERIFY(questionOnSaving(user).contains("has changed project.h5ad"));
        user.press("Cancel");
        user.wait();
        QVERIFY(contentOf(file) == theirs && user.document.hasUnsavedEdits());

        QVERIFY(!questionOnSaving(user).isEmpty());
        user.press("Overwrite");
        user.wait();
        QCOMPARE(loadProject(file, {}).selections.target, cluster(user.document.analysis(), "Fate A"));
        QCOMPARE(questionOnSaving(user), "");
        QVERIFY(hasAdditions(file) && !user.document.hasUnsavedEdits());
    }

    void reloadingShowsTheAdditionsAndKeepsUnsavedSets() {
        const Scratch scratch;
        Driver user;
        const std::filesystem::path file = divergeFromFile(user, scratch);
        QVERIFY(!questionOnSaving(user).isEmpty());
        user.press("Reload");
        user.wait();
        QVERIFY(cellColumn(user.document.analysis(), "score") && user.document.hasUnsavedEdits());
        QCOMPARE(questionOnSaving(user), "");
        QCOMPARE(loadProject(file, {}).selections.target, cluster(user.document.analysis(), "Fate A"));
        QVERIFY(hasAdditions(file));
    }

    void savingElsewhereLeavesTheChangedFile() {
        const Scratch scratch;
        Driver user;
        const std::filesystem::path file = divergeFromFile(user, scratch);
        const QByteArray theirs = contentOf(file);
        QVERIFY(!questionOnSaving(user).isEmpty());
        user.press("Save elsewhere…");
        user.answerFileDialog(scratch.path("other.h5ad"));
        user.wait();
        QVERIFY(contentOf(file) == theirs && hasAdditions(scratch.path("other.h5ad")));
        QVERIFY(user.document.file() == scratch.path("other.h5ad"));
    }

    void nothingIsLostWithoutConsent() {
        const Scratch scratch;
        Driver user;
        const std::filesystem::path file = divergeFromFile(user, scratch);
        user.bench.opener.reload();
        user.wait();
        std::filesystem::remove(file);
        QVERIFY(questionOnSaving(user).contains("uns/note in project.h5ad (the file has been moved or deleted)"));
        QVERIFY(!std::filesystem::exists(file));
        user.press("Save without them");
        user.wait();
        QVERIFY(cellColumn(loadProject(file, {}).analysis, "score").has_value());
    }
};

VELOSCOPE_TEST(SavingTest)
#include "saving_test.moc"
