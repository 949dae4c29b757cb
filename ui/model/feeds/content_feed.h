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

signals:
    void changed();
    void failed(const QString& message);

private:
    void follow();

    const Document& document_;
    std::shared_ptr<const Content> content_;
    Runner runner_;
};

} // namespace veloscope
