#include "core/io/files/atomic_file.h"
#include "core/project/project_file.h"
#include "core/project/tables.h"
#include "tests/core/project/small_project.h"
#include "tests/support/registry.h"

#ifdef Q_OS_UNIX
#include <csignal>
#include <sys/resource.h>
#include <sys/stat.h>
#endif

using namespace veloscope;
using namespace veloscope::test;

#ifdef Q_OS_UNIX
namespace {

/// While it lives, no file grows past `bytes`, as on a full disk.
class FullDisk {
public:
    explicit FullDisk(std::size_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
        getrlimit(RLIMIT_FSIZE, &before_);
        const rlimit limit{bytes, before_.rlim_max};
        setrlimit(RLIMIT_FSIZE, &limit);
    }
    ~FullDisk() {
        setrlimit(RLIMIT_FSIZE, &before_);
        std::signal(SIGXFSZ, handler_);
    }

private:
    void (*handler_)(int);
    rlimit before_{};
};

QString errorOnFullDisk(std::size_t bytes, const std::function<void()>& work) {
    const FullDisk disk(bytes);
    return errorOf(work);
}

} // namespace
#endif

class SafeSavingTest : public QObject {
    Q_OBJECT

    Project project_;

private slots:
    void initTestCase() { project_ = awkwardProject(); }

    void aFullDiskLeavesTheEarlierFile() {
#ifdef Q_OS_UNIX
        const Scratch scratch;
        const auto file = scratch.path("project.h5ad");
        saveProject(project_, file, {}, {});
        const std::string earlier = contentsOf(file);
        std::vector<std::size_t> limits{0, 100, earlier.size() - 1};
        for (std::size_t part = 1; part < 16; ++part) {
            limits.push_back(earlier.size() * part / 16);
        }
        for (const std::size_t limit : limits) {
            const QString message = errorOnFullDisk(limit, [&] { saveProject(project_, file, {}, {}); });
            QVERIFY2(message.contains("project.h5ad: File too large"), qPrintable(message));
            QVERIFY(contentsOf(file) == earlier);
            QCOMPARE(scratch.fileCount(), 1);
        }
        // The user frees some space and tries again.
        project_.view.tab = "clock";
        saveProject(project_, file, {}, {});
        QVERIFY(loadProject(file, {}).view == project_.view);
#else
        QSKIP("Windows has no limit on a file's size.");
#endif
    }

    void aFullDiskLeavesTheEarlierTable() {
#ifdef Q_OS_UNIX
        const Scratch scratch;
        const auto file = scratch.path("table.csv");
        exportBandwidth(project_.analysis, file);
        const std::string earlier = contentsOf(file);
        QVERIFY(!errorOnFullDisk(100, [&] { exportGenes(project_.analysis, file); }).isEmpty());
        QVERIFY(contentsOf(file) == earlier);
        QCOMPARE(scratch.fileCount(), 1);
#else
        QSKIP("Windows has no limit on a file's size.");
#endif
    }

    /// A kill leaves the disk as it is at that moment.
    void theEarlierFileIsWholeThroughoutASaveAndAfterACancel() {
        const Scratch scratch;
        const auto file = scratch.path("project.h5ad");
        saveProject(project_, file, {.denseLayers = false}, {});
        const std::string earlier = contentsOf(file);
        std::atomic<bool> cancelled = false;
        std::atomic<bool> touched = false;
        const auto watch = [&](std::string_view activity, double) {
            touched = touched || contentsOf(file) != earlier;
            cancelled = cancelled || activity == "writing graphs";
        };
        QVERIFY_THROWS_EXCEPTION(Cancelled, saveProject(project_, file, {}, Progress(watch, &cancelled)));
        QVERIFY(!touched && contentsOf(file) == earlier);
        QCOMPARE(scratch.fileCount(), 1);
    }

    void linksAndPermissionsAreKept() {
#ifdef Q_OS_WIN
        QSKIP("Windows has other permissions, and lets few users make links.");
#endif
        const Scratch scratch;
        exportBandwidth(project_.analysis, scratch.path("table.csv"));
        const auto owner = std::filesystem::perms::owner_read | std::filesystem::perms::owner_write;
        std::filesystem::permissions(scratch.path("table.csv"), owner);
        std::filesystem::create_symlink("table.csv", scratch.path("link.csv"));
        exportGenes(project_.analysis, scratch.path("link.csv"));
        QVERIFY(std::filesystem::is_symlink(scratch.path("link.csv")));
        QVERIFY(contentsOf(scratch.path("table.csv")).starts_with("gene,"));
        QVERIFY(std::filesystem::status(scratch.path("table.csv")).permissions() == owner);
    }

    void aFolderNamedInAnOldCodePageTakesAProject() {
#ifndef Q_OS_LINUX
        QSKIP("Only Linux allows names that are not Unicode.");
#endif
        const Scratch scratch;
        const auto file = scratch.write("M\xFCller/project.h5ad", "earlier");
        saveProject(project_, file, {.denseLayers = false}, {});
        QVERIFY(loadProject(file, {}).selections == project_.selections);
    }

    void whatCannotBeReplacedIsRefused() {
        const Scratch scratch;
        QVERIFY(errorOf([&] { requireWritable(scratch.path("absent/a.csv")); }).contains("folder does not exist"));
        QVERIFY(errorOf([&] { requireWritable(scratch.path()); }).contains("is a folder"));
        requireWritable(scratch.path("a.csv"));
        QCOMPARE(scratch.fileCount(), 0);
#ifdef Q_OS_UNIX
        QCOMPARE(mkfifo(scratch.path("pipe").c_str(), 0600), 0);
        QVERIFY(errorOf([&] { requireWritable(scratch.path("pipe")); }).contains("not an ordinary file"));
#endif
        exportBandwidth(project_.analysis, scratch.path("a.csv"));
        std::filesystem::permissions(scratch.path("a.csv"), std::filesystem::perms::owner_read);
        QVERIFY(errorOf([&] { requireWritable(scratch.path("a.csv")); }).contains("read-only"));
    }
};

VELOSCOPE_TEST(SafeSavingTest)
#include "safe_saving_test.moc"
