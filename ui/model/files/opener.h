#pragma once

#include "ui/model/document/document.h"

namespace veloscope {

struct SampleSheet;
struct Content;

/// Reads data on a worker and hands them to the Document, after asking the user where something was guessed.
/// Until then the open project is untouched.
class Opener : public QObject {
    Q_OBJECT
public:
    explicit Opener(Document& document);

    void openFiles(const std::vector<std::filesystem::path>& paths, const ImportOptions& first = {});
    void openExample(const std::string& name);
    /// Reads the sources again and redoes the work on them. Each project is a part of the one before.
    void restore(const std::vector<WorkRecord>& records);
    /// Reads the open project from its file as that is now. Unsaved sets and settings are kept.
    void reload();
    /// Reads the open project's source again, with these.
    void addSamples(const std::vector<std::filesystem::path>& paths);
    void attach(const std::vector<std::filesystem::path>& tables);
    /// Attaches files that hold no counts, and else calls `open`. To tell, an R file has to be read through.
    void attachOr(const std::vector<std::filesystem::path>& paths, const std::function<void()>& open);
    void analyseOnly(const CellSet& cells, const LayoutOptions& anew = {});
    void describeSamples(const SampleSheet& sheet);
    /// For labels that a conversion has turned into numbers.
    void treatAsCategories(const std::string& column);

    /// The cells of a large project while the rest of it is being read, or null.
    [[nodiscard]] std::shared_ptr<const Content> glimpse() const { return runner_.busy() ? glimpse_ : nullptr; }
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

    /// `shown` is a file whose cells may be shown ahead.
    void load(Origin origin, Loader loader, const ImportOptions& options, const std::filesystem::path& shown = {});
    void read(const ImportOptions& options, const std::filesystem::path& shown = {});
    [[nodiscard]] Loaded openProject() const;

    Document& document_;
    Loader loader_;
    Origin origin_ = Origin::Elsewhere; ///< of what is being read
    std::shared_ptr<Loaded> undecided_;
    std::shared_ptr<const Content> glimpse_;
    Runner runner_;
};

} // namespace veloscope
