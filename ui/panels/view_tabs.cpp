#include "ui/panels/view_tabs.h"

#include "ui/model/content/content.h"
#include "ui/model/content/views/compare_recipe.h"
#include "ui/panels/parts/widgets.h"

#include <QMenu>
#include <QStackedWidget>
#include <QTabBar>

namespace veloscope {

ViewTabs::ViewTabs(Commands& commands, QMenu* menu, const std::function<QWidget*(ViewKind)>& makeView,
                   const std::function<void(ViewKind, const QPoint&)>& openOptions)
    : commands_(commands), topics_(new QTabBar), views_(new QStackedWidget), caption_(plainLabel({}, "small")) {
    setProperty("role", "paper");
    topics_->setObjectName("topics");
    topics_->setDrawBase(false);
    topics_->setExpanding(false);
    for (const char* title : topicTitles) {
        lastOfTopic_.push_back(
            kindOf(*std::ranges::find(allViews, static_cast<Topic>(topics_->addTab(title)), &ViewInfo::topic)));
    }
    QFrame* bar = styledFrame("section");
    QHBoxLayout* row = rowOf({topics_, nullptr});
    row->setContentsMargins({});
    row->setSpacing(2);
    bar->setLayout(row);
    QMenu* below = menu->addMenu("Lower panel");
    for (const ViewInfo& view : allViews) {
        if (view.topic == Topic::None) {
            continue;
        }
        kinds_.push_back(kindOf(view));
        views_->addWidget(makeView(kindOf(view)));
        const auto show = [this, kind = kindOf(view)] {
            choose(kind);
            currentView()->setFocus(Qt::TabFocusReason);
        };
        QAction* action = commands.add(
            below, {std::string(view.name).c_str(), toQt(view.title), show, commands.exploring, {view.keys}});
        commands.follow(action, [this, action, kind = kindOf(view)] { action->setVisible(isOffered(kind)); });
    }
    switch_ = menuButton(liveMenu({}, this, [this](QMenu* views) { listViews(views); }), {}, "Other views of this tab");
    switch_->setObjectName("view-switch");
    switch_->setToolButtonStyle(Qt::ToolButtonTextOnly);
    row->addWidget(switch_);
    auto* options = new QToolButton;
    options->setIcon(themedIcon("more"));
    options->setToolTip("Options of this view");
    connect(options, &QToolButton::clicked, this, [this, options, openOptions] {
        openOptions(kinds_[views_->currentIndex()], options->mapToGlobal(options->rect().bottomLeft()));
    });
    row->addWidget(options);
    caption_->setObjectName("caption");
    caption_->setContentsMargins(10, 0, 8, 4);
    stackIn(this, {}, 0, {bar, {views_, 1}, caption_});
    connect(topics_, &QTabBar::currentChanged, this, [this](int topic) { choose(lastOfTopic_[topic]); });
    connect(&commands.bench.feed, &ContentFeed::changed, this, [this] { follow(); });
    commands.follow(this, [this] { follow(); });
}

QWidget* ViewTabs::currentView() const { return views_->currentWidget(); }

bool ViewTabs::isOffered(ViewKind kind) const {
    return !showsKinetics(kind) || !commands_.document.analysis().lacksVelocity();
}

void ViewTabs::choose(ViewKind kind) {
    if (!isOffered(kind)) {
        kind = *std::ranges::find_if(
            kinds_, [&](ViewKind other) { return viewInfo(other).topic == viewInfo(kind).topic && isOffered(other); });
    }
    commands_.document.editView([kind](ViewState& view) { view.tab = viewInfo(kind).name; });
    follow();
}

void ViewTabs::listViews(QMenu* menu) {
    const ViewInfo& shown = viewInfo(kinds_[views_->currentIndex()]);
    for (const ViewInfo& view : allViews) {
        if (view.topic == shown.topic && isOffered(kindOf(view))) {
            addChoice(menu, view.label, &view == &shown, [this, kind = kindOf(view)] { choose(kind); });
        }
    }
}

void ViewTabs::follow() {
    const auto place =
        (std::ranges::find(kinds_, commands_.document.view().tab, [](ViewKind kind) { return viewInfo(kind).name; }) -
         kinds_.begin()) %
        std::ssize(kinds_);
    const ViewInfo& shown = viewInfo(kinds_[place]);
    constexpr auto compareTopic = static_cast<int>(Topic::Compare); // it has a tab only where there are conditions
    const QSignalBlocker blocker(topics_);
    const Document& document = commands_.document;
    const bool compares =
        shown.topic == Topic::Compare || (document.isOpen() && !shownCompareOptions(document.project()).by.empty());
    // QTabBar forgets a pending layout if it is told the same twice.
    if (compares != topics_->isTabVisible(compareTopic)) {
        topics_->setTabVisible(compareTopic, compares);
        topics_->updateGeometry();
    }
    topics_->setCurrentIndex(static_cast<int>(shown.topic));
    lastOfTopic_[topics_->currentIndex()] = kinds_[place];
    views_->setCurrentIndex(static_cast<int>(place));
    switch_->setText(QString(shown.label) + " ▾");
    switch_->setVisible(*shown.label != '\0');
    const auto& content = commands_.bench.feed.content();
    caption_->setText(content ? captionOf(kinds_[place], *content) : QString());
}

} // namespace veloscope
