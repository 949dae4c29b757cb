#include "ui/panels/parts/finder_requests.h"

#include "ui/model/content/text.h"

#include <QCoreApplication>
#include <QFileOpenEvent>
#include <QTimer>

#include <utility>

namespace veloscope {
namespace {

class FinderRequests final : public QObject {
public:
    FinderRequests(QObject* owner, std::function<void(const Paths&)> open) : QObject(owner), open_(std::move(open)) {}

    bool eventFilter(QObject* /*receiver*/, QEvent* event) override {
        if (event->type() != QEvent::FileOpen) {
            return false;
        }
        // Each file has an event of its own, but counts and their labels must be opened as one.
        if (waiting_.empty()) {
            QTimer::singleShot(0, this, [this] { open_(std::exchange(waiting_, {})); });
        }
        waiting_.push_back(toPath(static_cast<QFileOpenEvent*>(event)->file()));
        return true;
    }

private:
    std::function<void(const Paths&)> open_;
    Paths waiting_;
};

} // namespace

void onFinderRequests(QObject* owner, std::function<void(const Paths&)> open) {
    QCoreApplication::instance()->installEventFilter(new FinderRequests(owner, std::move(open)));
}

} // namespace veloscope
