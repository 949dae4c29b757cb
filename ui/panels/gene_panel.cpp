#include "ui/panels/gene_panel.h"

#include "ui/model/content/gene_content.h"
#include "ui/model/document/view_rules.h"
#include "ui/panels/parts/widgets.h"

#include <QHeaderView>
#include <QKeyEvent>
#include <QLineEdit>
#include <QScopedValueRollback>
#include <QTableView>

namespace veloscope {
namespace {

/// More would leave each portrait too small to read.
constexpr std::size_t maxGenesSideBySide = 6;
/// The table's order while no column is chosen.
constexpr int clearestFirst = -1;

} // namespace

GenePanel::GenePanel(Commands& commands, QMenu* menu)
    : bench_(commands.bench), search_(new QLineEdit), table_(new QTableView), driverBar_(new QWidget),
      driverTitle_(plainLabel()), noMatch_(plainLabel("No gene in the file has such a name.", "muted")) {
    search_->setObjectName("gene-search");
    search_->setPlaceholderText("Search genes");
    search_->setClearButtonEnabled(true);
    search_->addAction(themedIcon("search", Tone::Muted), QLineEdit::LeadingPosition);
    search_->setToolTip("Any gene of the file can be shown. Type several names and press Enter to compare them");
    search_->installEventFilter(this);
    setUpTable();

    auto* close = new QToolButton;
    close->setIcon(themedIcon("close"));
    close->setToolTip("Back to all genes");
    connect(close, &QToolButton::clicked, &bench_.advisor, &Advisor::forgetDrivers);
    const auto rankButton = [this](const QString& text, Qt::SortOrder order) {
        QPushButton* button = pushButton(text, [this, order] {
            table_->sortByColumn(GeneTable::Drive, order);
            table_->selectRow(0);
        });
        connect(table_->horizontalHeader(), &QHeaderView::sortIndicatorChanged, button,
                [button, order](int field, Qt::SortOrder now) {
                    button->setChecked(field == GeneTable::Drive && now == order);
                });
        connect(button, &QPushButton::clicked, button, [button] { button->setChecked(true); });
        button->setCheckable(true);
        return button;
    };
    QHBoxLayout* bar =
        rowOf({driverTitle_, rankButton("Up", Qt::DescendingOrder), rankButton("Down", Qt::AscendingOrder), close});
    bar->setStretch(0, 1);
    bar->setContentsMargins({});
    driverBar_->setLayout(bar);

    auto* top = stackIn(nullptr, {8, 8, 8, 6}, 6, {search_, driverBar_, noMatch_});
    stackIn(this, {}, 0, {top, {table_, 1}});
    driverBar_->hide();
    noMatch_->hide();

    connect(search_, &QLineEdit::textChanged, this, [this](const QString& words) {
        genes_.search(words);
        noMatch_->setVisible(!words.isEmpty() && genes_.rowCount({}) == 0);
    });
    connect(search_, &QLineEdit::returnPressed, this, [this] { takeSearch(); });
    connect(&genes_, &QAbstractItemModel::modelReset, this, [this] {
        showChosen();
        table_->scrollToTop();
    });
    connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] { takeSelection(); });
    connect(&bench_.document, &Document::replaced, search_, &QLineEdit::clear);
    commands.add(menu, {"find-gene",
                        "&Find a gene",
                        [this] {
                            bench_.explorer.forgetMarkers();
                            search_->setFocus();
                            search_->selectAll();
                        },
                        commands.exploring,
                        {"Ctrl+F"}});
    commands.follow(this, [this] { follow(); });
}

void GenePanel::setUpTable() {
    table_->setObjectName("genes");
    table_->setAccessibleName("Genes");
    table_->setModel(&genes_);
    styleAsList(table_);
    QHeaderView* header = table_->horizontalHeader();
    header->setSectionResizeMode(GeneTable::Name, QHeaderView::Stretch);
    for (const auto& [field, widest] :
         {std::pair(GeneTable::Drive, "↑ 00.00%"), std::pair(GeneTable::QValue, "<0.001"),
          std::pair(GeneTable::Fit, "0.000"), std::pair(GeneTable::Rate, "0.088 (0.088–0.088)"),
          std::pair(GeneTable::Status, "hardly changes")}) {
        header->resizeSection(field, fontMetrics().horizontalAdvance(widest) + 10);
    }
    header->hideSection(GeneTable::Drive);
    header->hideSection(GeneTable::QValue);
    header->setSortIndicator(clearestFirst, Qt::DescendingOrder);
    table_->setSortingEnabled(true);
}

bool GenePanel::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::KeyPress && static_cast<QKeyEvent*>(event)->key() == Qt::Key_Down) {
        table_->setFocus();
        table_->selectRow(0);
        return true;
    }
    return false;
}

void GenePanel::follow() {
    const Document& document = bench_.document;
    genes_.show(document.analysis(), bench_.advisor.drivers());
    if (drivers_ != bench_.advisor.drivers()) {
        showDrivers();
    }
    if (const auto& content = bench_.feed.content(); content &&
                                                     content->project.analysis.fits == document.analysis().fits &&
                                                     content->project.analysis.clock == document.analysis().clock) {
        for (const auto& gene : content->genes) {
            genes_.addFit(gene->fit.gene, gene->summary);
        }
    }
    const bool measured = !document.analysis().lacksVelocity();
    table_->setColumnHidden(GeneTable::Rate, !measured);
    table_->setColumnHidden(GeneTable::Status, !measured || (drivers_ && drivers_->ofFate));
    if (shown_ != document.view().genes) {
        showChosen();
    }
}

void GenePanel::showDrivers() {
    drivers_ = bench_.advisor.drivers();
    driverBar_->setVisible(drivers_ != nullptr);
    table_->setColumnHidden(GeneTable::Drive, !drivers_);
    table_->setColumnHidden(GeneTable::Fit, drivers_ != nullptr);
    table_->setColumnHidden(GeneTable::QValue, !drivers_ || !drivers_->ofFate);
    if (drivers_) {
        driverTitle_->setText(drivers_->title);
        search_->clear();
    }
    table_->sortByColumn(drivers_ ? GeneTable::Drive : clearestFirst, Qt::DescendingOrder);
}

void GenePanel::showChosen() {
    const QScopedValueRollback showing(showing_, true);
    shown_ = bench_.document.view().genes;
    QItemSelection selection;
    for (const std::string& name : shown_) {
        if (const int row = genes_.rowOf(name); row >= 0) {
            selection.select(genes_.index(row, 0), genes_.index(row, GeneTable::FieldCount - 1));
        }
    }
    if (!selection.isEmpty()) {
        table_->selectionModel()->setCurrentIndex(selection[0].topLeft(), QItemSelectionModel::NoUpdate);
    }
    table_->selectionModel()->select(selection, QItemSelectionModel::ClearAndSelect);
}

void GenePanel::takeSelection() {
    std::vector<std::string> names;
    for (const QItemSelectionRange& range : table_->selectionModel()->selection()) {
        for (int row = range.top(); row <= range.bottom() && names.size() < maxGenesSideBySide; ++row) {
            if (std::ranges::count(names, genes_.nameAt(row)) == 0) {
                names.push_back(genes_.nameAt(row));
            }
        }
    }
    if (!showing_ && !names.empty()) {
        shown_ = names;
        bench_.document.editView([&](ViewState& view) { showGenes(view, names); });
    }
}

/// Chooses a row for each word, from the top, where the exact matches are.
void GenePanel::takeSearch() {
    const auto words = static_cast<int>(search_->text().replace(',', ' ').simplified().count(' ')) + 1;
    if (const int last = std::min(words, genes_.rowCount({})) - 1; last >= 0) {
        table_->selectionModel()->select({genes_.index(0, 0), genes_.index(last, GeneTable::FieldCount - 1)},
                                         QItemSelectionModel::ClearAndSelect);
    }
}

} // namespace veloscope
