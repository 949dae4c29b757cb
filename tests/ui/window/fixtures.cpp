#include "tests/ui/window/fixtures.h"

#include "core/data/random.h"
#include "core/io/anndata/h5ad_writer.h"
#include "core/project/cell_sets.h"
#include "core/simulate/examples.h"
#include "ui/model/content/content.h"
#include "ui/model/content/text.h"

#include <QDir>
#include <QSettings>

namespace veloscope::test {

PrivateHome::PrivateHome() {
    qputenv("XDG_DATA_HOME", folder_.filePath("data").toLocal8Bit());
    qputenv("XDG_CONFIG_HOME", folder_.filePath("config").toLocal8Bit());
    QSettings::setDefaultFormat(QSettings::IniFormat);
    QSettings::setPath(QSettings::IniFormat, QSettings::UserScope, folder_.filePath("config"));
    QCoreApplication::setOrganizationName("VeloscopeTests");
}

Scratch::Scratch() {
    QSettings().clear();
    QDir(Recovery::folder()).removeRecursively();
}

std::filesystem::path Scratch::path(const QString& name) const { return toPath(folder_.filePath(name)); }

std::filesystem::path Scratch::counts(const QString& name, int seed, int genes) const {
    writeDataset(simulateExample("branching", {smallCells, genes, static_cast<std::uint64_t>(seed)}, {}), path(name),
                 {});
    return path(name);
}

std::filesystem::path Scratch::study() const {
    Dataset data = simulateExample("branching", {smallCells, fewGenes}, {});
    std::vector<std::int32_t> codes = allIndices(data.cellCount());
    std::ranges::transform(codes, codes.begin(), [](int cell) { return cell % 4; });
    data.cellColumns.push_back(categoricalColumn("sample", {"a", "b", "c", "d"}, codes));
    std::ranges::transform(codes, codes.begin(), [](int sample) { return sample / 2; });
    data.cellColumns.push_back(categoricalColumn("condition", {"control", "treated"}, codes));
    writeDataset(data, path("study.h5ad"), {});
    return path("study.h5ad");
}

std::filesystem::path Scratch::unfittableCounts() const {
    Dataset data = simulateExample("branching", {smallCells, 20}, {});
    // No cell has both layers of any gene.
    Matrix<float> spliced(data.cellCount(), data.geneCount());
    Matrix<float> unspliced = spliced;
    Random random(1);
    for (std::size_t i = 0; i < spliced.values().size(); ++i) {
        (random.below(2) == 0 ? spliced : unspliced).values()[i] = static_cast<float>(20 + random.below(60));
    }
    data.spliced = toSparse(spliced);
    data.unspliced = toSparse(unspliced);
    writeDataset(data, path("unfittable.h5ad"), {});
    return path("unfittable.h5ad");
}

std::filesystem::path Scratch::text(const QString& name, const QByteArray& content) const {
    QFile file(path(name));
    if (!file.open(QIODevice::WriteOnly) || file.write(content) != content.size()) {
        throw Error("The test cannot write its files.");
    }
    return path(name);
}

int testSeed() { return qEnvironmentVariableIntValue("VELOSCOPE_TEST_SEED"); }

bool waitUntil(const std::function<bool()>& condition) { return QTest::qWaitFor(condition, 240000); }

bool settle(Workbench& bench) {
    QCoreApplication::processEvents();
    return waitUntil([&] { return bench.isIdle(); });
}

bool analyse(Workbench& bench, const std::filesystem::path& file) {
    bench.opener.openFiles({file});
    const bool read = settle(bench);
    bench.opener.accept();
    return read && settle(bench) && bench.document.analysis().complete();
}

CellSet cluster(const Analysis& analysis, const std::string& name) {
    const Column& clusters = *clustersOf(analysis);
    return cellsInCategory(
        clusters, static_cast<int>(std::ranges::find(clusters.categories, name) - clusters.categories.begin()));
}

QByteArray contentOf(const std::filesystem::path& file) {
    QFile input(file);
    return input.open(QIODevice::ReadOnly) ? input.readAll() : QByteArray();
}

QString brokenPromise(Workbench& bench) {
    const Document& document = bench.document;
    if (!document.isOpen()) {
        return bench.feed.content() ? "Content without a project" : "";
    }
    const Selections& selections = document.selections();
    std::vector<NamedSet> sets = selections.saved;
    sets.push_back({"target", selections.target});
    sets.push_back({"taboo", selections.taboo});
    for (const NamedSet& set : sets) {
        const CellSet& cells = set.cells;
        if (std::ranges::adjacent_find(cells, std::greater_equal()) != cells.end() ||
            (!cells.empty() && (cells.front() < 0 || cells.back() >= document.analysis().data().cellCount()))) {
            return "No set of the analysed cells: " + toQt(set.name);
        }
    }
    if (without(selections.target, selections.taboo) != selections.target) {
        return "A cell is both target and taboo";
    }
    const auto& content = bench.feed.content();
    const bool current = content && content->project.selections == selections &&
                         content->project.analysis.walk == document.analysis().walk;
    return bench.isIdle() && !current ? "What is drawn is not the project" : "";
}

} // namespace veloscope::test
