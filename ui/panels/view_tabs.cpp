#include "ui/panels/view_tabs.h"

#include "ui/model/content/captions.h"
#include "ui/model/content/compare_content.h"
#include "ui/panels/parts/widgets.h"

#include <QMenu>
#include <QStackedWidget>
#include <QTabBar>

namespace veloscope {
namespace {

struct TabbedView {
    ViewKind kind;
    int topic;
    const char* label;
    const char* keys;
};

constexpr std::array topicTitles{"Genes", "Fates", "Hitting times", "Compare", "Checks"};
constexpr int compareTopic = 3; ///< it has a tab only where there are conditions
constexpr std::array<TabbedView, 11> tabbedViews{{
    {ViewKind::GeneTime, 0, "Over time", "Ctrl+1"},
    {ViewKind::Trends, 0, "Trends", "Ctrl+7"},
    {ViewKind::Rates, 0, "Rates", "Ctrl+2"},
    {ViewKind::Dots, 0, "By cluster", ""},
    {ViewKind::Fates, 1, "Circle", "Ctrl+8"},
    {ViewKind::Heatmap, 1, "Cascade", "Ctrl+9"},
    {ViewKind::Hitting, 2, "", "Ctrl+5"},
    {ViewKind::Compare, compareTopic, "", "Ctrl+Shift+M"},
    {ViewKind::Clock, 4, "Shared time", "Ctrl+3"},
    {ViewKind::Bandwidth, 4, "Bandwidth", "Ctrl+4"},
    {ViewKind::Counts, 4, "Counts", "Ctrl+6"},
}};

} // namespace

ViewTabs::ViewTabs(Commands& commands, QMenu* menu, const std::function<QWidget*(ViewKind)>& makeView,
                   const std::function<void(ViewKind, const QPoint&)>& openOptions)
    : commands_(commands), topics_(new QTabBar), views_(new QStackedWidget), caption_(plainLabel({}, "small")) {
    setProperty("role", "paper");
    topics_->setObjectName("topics");
    topics_->setDrawBase(false);
    topics_->setExpanding(false);
    for (const char* title : topicTitles) {
        lastOfTopic_.push_back(std::ranges::find(tabbedViews, topics_->addTab(title), &TabbedView::topic)->kind);
    }
    QFrame* bar = styledFrame("section");
    QHBoxLayout* row = rowOf({topics_, nullptr});
    row->setContentsMargins({});
    row->setSpacing(2);
    bar->setLayout(row);
    QMenu* below = menu->addMenu("Lower panel");
    for (const TabbedView& view : tabbedViews) {
        views_->addWidget(makeView(view.kind));
        const auto show = [this, kind = view.kind] {
            choose(kind);
            currentView()->setFocus(Qt::TabFocusReason);
        };
        commands.add(below, {std::string(viewInfo(view.kind).name).c_str(),
                             toQt(viewInfo(view.kind).title),
                             show,
                             commands.exploring,
                             {view.keys}});
    }
    switch_ = menuButton(liveMenu({}, this, [this](QMenu* views) { listViews(views); }), {}, "Other views of this tab");
    switch_->setObjectName("view-switch");
    switch_->setToolButtonStyle(Qt::ToolButtonTextOnly);
    row->addWidget(switch_);
    auto* options = new QToolButton;
    options->setIcon(themedIcon("more"));
    options->setToolTip("Options of this view");
    connect(options, &QToolButton::clicked, this, [this, options, openOptions] {
        openOptions(tabbedViews[views_->currentIndex()].kind, options->mapToGlobal(options->rect().bottomLeft()));
    });
    row->addWidget(options);
    caption_->setObjectName("caption");
    caption_->setContentsMargins(10, 0, 8, 4);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(bar);
    layout->addWidget(views_, 1);
    layout->addWidget(caption_);
    connect(topics_, &QTabBar::currentChanged, this, [this](int topic) { choose(lastOfTopic_[topic]); });
    connect(&commands.bench.feed, &ContentFeed::changed, this, [this] { follow(); });
    commands.follow(this, [this] { follow(); });
}

QWidget* ViewTabs::currentView() const { return views_->currentWidget(); }

void ViewTabs::choose(ViewKind kind) {
    commands_.document.editView([kind](ViewState& view) { view.tab = viewInfo(kind).name; });
    follow();
}

void ViewTabs::listViews(QMenu* menu) {
    const TabbedView& shown = tabbedViews[views_->currentIndex()];
    for (const TabbedView& view : tabbedViews) {
        if (view.topic == shown.topic) {
            addChoice(menu, view.label, view.kind == shown.kind, [this, kind = view.kind] { choose(kind); });
        }
    }
}

void ViewTabs::follow() {
    const auto found = std::ranges::find(tabbedViews, commands_.document.view().tab,
                                         [](const TabbedView& view) { return viewInfo(view.kind).name; });
    const TabbedView& shown = found == tabbedViews.end() ? tabbedViews.front() : *found;
    const QSignalBlocker blocker(topics_);
    const Document& document = commands_.document;
    const bool compares =
        shown.topic == compareTopic || (document.isOpen() && !shownCompareOptions(document.project()).by.empty());
    // QTabBar forgets a pending layout if it is told the same twice.
    if (compares != topics_->isTabVisible(compareTopic)) {
        topics_->setTabVisible(compareTopic, compares);
        topics_->updateGeometry();
    }
    topics_->setCurrentIndex(shown.topic);
    lastOfTopic_[shown.topic] = shown.kind;
    views_->setCurrentIndex(static_cast<int>(&shown - tabbedViews.data()));
    switch_->setText(QString(shown.label) + " ▾");
    switch_->setVisible(*shown.label != '\0');
    const auto& content = commands_.bench.feed.content();
    caption_->setText(content ? captionOf(shown.kind, *content) : QString());
}

} // namespace veloscope
