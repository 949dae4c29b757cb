#pragma once

#include "tests/support/registry.h"
#include "ui/model/workbench.h"

#include <QTemporaryDir>

namespace veloscope::test {

/// Points the settings and the data folder at a temporary one. It must outlive the application.
class PrivateHome {
public:
    PrivateHome();

private:
    QTemporaryDir folder_;
};

inline constexpr int smallCells = 400;
/// Enough for an analysis, and quick under the sanitizers.
inline constexpr int fewGenes = 40;

/// Files for one test, which also starts it with no settings and nothing to recover.
class Scratch {
public:
    Scratch();

    [[nodiscard]] std::filesystem::path path(const QString& name) const;
    /// A small version of the branching example, as an h5ad.
    [[nodiscard]] std::filesystem::path counts(const QString& name = "counts.h5ad", int seed = 0,
                                               int genes = 150) const;
    /// As counts(), with few genes, and dealt to four samples in two conditions.
    [[nodiscard]] std::filesystem::path study() const;
    /// Counts that are read and laid out, but hold no kinetics to fit.
    [[nodiscard]] std::filesystem::path unfittableCounts() const;
    [[nodiscard]] std::filesystem::path text(const QString& name, const QByteArray& content) const;

private:
    QTemporaryDir folder_;
};

/// From $VELOSCOPE_TEST_SEED, to try other orders of random actions; else 0.
int testSeed();

/// Generous, as sanitizers slow everything down; no test is about speed.
[[nodiscard]] bool waitUntil(const std::function<bool()>& condition);
[[nodiscard]] bool settle(Workbench& bench);
/// Opens the file, accepts what was guessed and waits for the analysis.
[[nodiscard]] bool analyse(Workbench& bench, const std::filesystem::path& file);

CellSet cluster(const Analysis& analysis, const std::string& name);
QByteArray contentOf(const std::filesystem::path& file);

/// What the window relies on, whatever was done in whatever order; empty if all holds.
QString brokenPromise(Workbench& bench);

} // namespace veloscope::test
