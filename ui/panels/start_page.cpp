#include "ui/panels/start_page.h"

#include "core/simulate/examples.h"
#include "ui/model/files/recent_files.h"
#include "ui/panels/parts/widgets.h"

namespace veloscope {
namespace {

/// A button that takes its size from the labels on it.
class ExampleCard : public QPushButton {
public:
    explicit ExampleCard(const Example& example) {
        setProperty("role", "card");
        setObjectName(toQt(example.name));
        setAccessibleName(toQt(example.title));
        setCursor(Qt::PointingHandCursor);
        setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Preferred);
        auto* layout =
            stackIn(this, {12, 9, 12, 9}, 3,
                    {plainLabel(toQt(example.title), "heading"), plainLabel(toQt(example.description), "small")});
        layout->addStretch();
    }

    [[nodiscard]] QSize sizeHint() const override { return layout()->sizeHint(); }
};

QFrame* dropZone(Commands& commands) {
    QFrame* zone = styledFrame("drop");
    auto* layout = stackIn(zone, {24, 22, 24, 22}, 9, {});
    for (QLabel* label :
         {plainLabel("Drop your counts here", "heading"),
          plainLabel(
              "An h5ad, loom files, a Seurat object, or a folder from STARsolo, kb-python, alevin-fry or Cell Ranger.\n"
              "Drop tables of labels or UMAP coordinates along with them.",
              "muted")}) {
        label->setAlignment(Qt::AlignCenter);
        layout->addWidget(label);
    }
    layout->addLayout(rowOf({nullptr, buttonFor(commands.action("open"), "Open files…", "primary"),
                             buttonFor(commands.action("open-folder"), "Open a folder…"), nullptr}));
    return zone;
}

} // namespace

StartPage::StartPage(Commands& commands, FileMenu& files) : files_(files), recent_(new QVBoxLayout) {
    auto* name = new QVBoxLayout;
    name->setSpacing(0);
    name->addWidget(lineLabel("Veloscope", "title"));
    name->addWidget(lineLabel("See where your cells are going, and how sure that is.", "muted"));
    QHBoxLayout* head = rowOf({new IconView(60, themedIcon("veloscope"))});
    head->setSpacing(14);
    head->addLayout(name, 1);
    head->addWidget(buttonFor(commands.action("tutorial"), "Read the tutorial", "link"));

    auto* cards = new QGridLayout;
    cards->setSpacing(8);
    // One for each kind of question. The File menu has them all.
    for (int place = 0;
         const char* name : {"branching", "four-fates", "cycle-exit", "tissue", "knock-out", "on-stage"}) {
        const Example& example = *std::ranges::find(examples(), name, &Example::name);
        auto* card = new ExampleCard(example);
        connect(card, &QPushButton::clicked, this,
                [&files, &example] { files.openExample(std::string(example.name)); });
        cards->addWidget(card, place / 2, place % 2);
        cards->setColumnStretch(place++ % 2, 1);
    }
    recent_->setSpacing(2);
    auto* lists = new QGridLayout;
    lists->setHorizontalSpacing(28);
    lists->addWidget(lineLabel("Try a simulated example", "heading"), 0, 0);
    lists->addWidget(lineLabel("Recent", "heading"), 0, 1);
    lists->addLayout(cards, 1, 0);
    lists->addLayout(recent_, 1, 1, Qt::AlignTop);
    lists->setColumnStretch(0, 1);
    lists->setColumnMinimumWidth(1, 220);

    auto* page = new QWidget;
    page->setMaximumWidth(940);
    auto* column = new QVBoxLayout(page);
    column->setSpacing(16);
    column->addStretch(1);
    column->addLayout(head);
    column->addWidget(dropZone(commands));
    column->addLayout(lists);
    column->addStretch(2);
    QScrollArea* area = scrolling(page);
    area->setAlignment(Qt::AlignHCenter);
    (new QVBoxLayout(this))->addWidget(area);
}

void StartPage::showEvent(QShowEvent* /*event*/) {
    while (const std::unique_ptr<QLayoutItem> item{recent_->takeAt(0)}) {
        delete item->widget();
    }
    for (const QStringList& files : recentFiles()) {
        QPushButton* link = pushButton(
            menuText(fontMetrics().elidedText(recentTitle(files), Qt::ElideMiddle, 215)),
            [this, files] { files_.openRecent(files); }, "link");
        link->setToolTip(tipText(files.join('\n')));
        link->setCursor(Qt::PointingHandCursor);
        recent_->addWidget(link);
    }
    if (recent_->count() == 0) {
        recent_->addWidget(lineLabel("Files you open appear here.", "muted"));
    }
}

} // namespace veloscope
