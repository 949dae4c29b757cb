#include "ui/model/feeds/content_feed.h"

#include "core/walk/target_solver.h"
#include "ui/model/content/content.h"
#include "ui/model/document/view_rules.h"

namespace veloscope {
namespace {

/// With fewer cells the exact times come as soon as the eye could notice any.
constexpr int fewestForPreview = 15'000;

bool isWorthPreview(const Project& project, const Content& previous) {
    const Selections& before = (previous.settled ? *previous.settled : previous).project.selections;
    return project.analysis.data().cellCount() >= fewestForPreview &&
           (project.selections.target != before.target || project.selections.taboo != before.taboo);
}

} // namespace

ContentFeed::ContentFeed(const Document& document) : document_(document) {
    connect(&document, &Document::changed, this, &ContentFeed::follow);
    connect(&document, &Document::replaced, this, [this] {
        content_.reset();
        runner_.cancel();
        preparer_.cancel();
        emit changed();
    });
}

void ContentFeed::follow() {
    trying_ = false;
    untried_.reset();
    if (!document_.isOpen()) {
        return;
    }
    runner_.start(
        [this, project = document_.project(), suggestion = document_.suggestion(),
         previous = content_](const Progress& progress, const Runner::Post& post) -> Runner::Reply {
            if (const auto first = previous && isWorthPreview(project, *previous)
                                       ? preliminaryContent(project, previous, progress)
                                       : nullptr) {
                post([this, first] { show(first); });
            }
            return [this, content = prepareContent(project, suggestion, previous, progress)] { show(content); };
        },
        [this](const QString& message) { emit failed(message); });
}

void ContentFeed::show(std::shared_ptr<const Content> content) {
    if (content->solver && (!content_ || content->solver != content_->solver)) {
        preparer_.start(
            [solver = content->solver](const Progress& progress, const Runner::Post&) {
                solver->prepare(progress);
                return Runner::Reply();
            },
            [](const QString&) {}); // the first lasso will try again, and tell
    }
    content_ = std::move(content);
    emit changed();
}

void ContentFeed::trySets(const Selections& sets) {
    if (document_.analysis().complete() && (trying_ || !runner_.busy())) {
        trying_ = true;
        untried_ = sets;
        runTrial();
    }
}

// One at a time and to its end: if each move of the pointer cancelled the last, none would ever be shown.
void ContentFeed::runTrial() {
    if (!untried_ || runner_.busy()) {
        return;
    }
    Project project = document_.project();
    showChangeOfSets(project, std::exchange(project.selections, *std::exchange(untried_, std::nullopt)));
    runner_.start(
        [this, project, previous = content_](const Progress& progress, const Runner::Post&) -> Runner::Reply {
            return [this, content = preliminaryContent(project, previous, progress)] {
                if (content) {
                    show(content);
                }
                runTrial();
            };
        },
        [](const QString&) {}); // nor will the finished lasso succeed, which tells
}

void ContentFeed::endTrial() {
    if (trying_) {
        follow();
    }
}

} // namespace veloscope
