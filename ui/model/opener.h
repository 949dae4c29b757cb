#pragma once

#include "ui/model/document.h"

namespace veloscope {

/// Reads data on a worker and hands them to the Document, after asking the user where something was guessed.
/// Until then the open project is untouched.
class Opener : public QObject {
    Q_OBJECT
public:
    explicit Opener(Document& document) : document_(document) {}

    void openFiles(const std::vector<std::filesystem::path>& paths, const ImportOptions& first = {});
    void openExample(const std::string& name);
    /// Reads the source again and redoes the work on it.
    void restore(const Source& source, const Work& work);
    /// Reads the open project's files again, with these.
    void addSamples(const std::vector<std::filesystem::path>& paths);
    void attach(const std::vector<std::filesystem::path>& tables);
    void analyseOnly(const CellSet& cells);
    /// For labels that a conversion has turned into numbers.
    void treatAsCategories(const std::string& column);

    /// What waits for the user's decision, or null.
    [[nodiscard]] const Loaded* undecided() const { return undecided_.get(); }
    /// Reads the undecided data again.
    void reconsider(const ImportOptions& options);
    void accept();
    void cancel();

    [[nodiscard]] Runner& runner() { return runner_; }

signals:
    void changed();
    void failed(const QString& message);

private:
    using Loader = std::function<Loaded(const ImportOptions&, const Progress&)>;

    void load(Loader loader, const ImportOptions& options);
    void read(const ImportOptions& options);
    [[nodiscard]] Loaded openProject() const;

    Document& document_;
    Loader loader_;
    std::shared_ptr<Loaded> undecided_;
    Runner runner_;
};

} // namespace veloscope
