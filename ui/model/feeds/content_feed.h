#pragma once

#include "ui/model/document/document.h"

namespace veloscope {

struct Content;

/// Keeps what the scenes draw in step with the Document. It has a worker of its own, so that choosing a gene or
/// drawing a lasso never waits behind an analysis.
class ContentFeed : public QObject {
    Q_OBJECT
public:
    explicit ContentFeed(const Document& document);

    /// The latest that is ready; null until the open project has any.
    [[nodiscard]] const std::shared_ptr<const Content>& content() const { return content_; }
    [[nodiscard]] Runner& runner() { return runner_; }

    /// Shows preliminary colours for sets that the Document does not have, as while a lasso is being drawn.
    void trySets(const Selections& sets);
    /// Back to the Document's own. Any change of it does that too.
    void endTrial();

signals:
    void changed();
    void failed(const QString& message);

private:
    void follow();
    void runTrial();
    void show(std::shared_ptr<const Content> content);

    const Document& document_;
    std::shared_ptr<const Content> content_;
    bool trying_ = false;
    std::optional<Selections> untried_; ///< the latest, while earlier ones are being solved
    Runner runner_;
    Runner preparer_; ///< readies each new walk for its first lasso
};

} // namespace veloscope
