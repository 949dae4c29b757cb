#include "ui/model/feeds/content_feed.h"

#include "ui/model/content/content.h"

namespace veloscope {

ContentFeed::ContentFeed(const Document& document) : document_(document) {
    connect(&document, &Document::changed, this, &ContentFeed::follow);
    connect(&document, &Document::replaced, this, [this] {
        content_.reset();
        runner_.cancel();
        emit changed();
    });
}

void ContentFeed::follow() {
    if (!document_.isOpen()) {
        return;
    }
    runner_.start(
        [this, project = document_.project(), suggestion = document_.suggestion(),
         previous = content_](const Progress& progress, const Runner::Post&) -> Runner::Reply {
            return [this, content = prepareContent(project, suggestion, previous, progress)] {
                content_ = content;
                emit changed();
            };
        },
        [this](const QString& message) { emit failed(message); });
}

} // namespace veloscope
