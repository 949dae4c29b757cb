#include "ui/panels/markers_panel.h"

#include "core/project/tables.h"
#include "ui/model/content/numbers.h"
#include "ui/model/document/view_rules.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

#include <QHeaderView>
#include <QStackedWidget>
#include <QTableView>

namespace veloscope {
namespace {

constexpr std::array<std::pair<const char*, const char*>, 4> markerHeadings{{
    {"Gene", "Choose one to colour the cells by it"},
    {"AUC", "The chance that one of these cells has more than one of the others: 1 always, 0.5 no difference"},
    {"log₂ fold", "How many doublings the mean in these cells is above that in the others"},
    {"q", "Wilcoxon's p value, corrected for the number of genes"},
}};

class MarkerTable : public QAbstractTableModel {
public:
    std::shared_ptr<const MarkerList> list;

    void show(std::shared_ptr<const MarkerList> markers, bool lowestFirst) {
        beginResetModel();
        list = std::move(markers);
        lowestFirst_ = lowestFirst;
        endResetModel();
    }
    [[nodiscard]] const std::string& nameAt(int row) const { return list->data->geneNames[at(row).gene]; }

    [[nodiscard]] int rowCount(const QModelIndex& parent) const override {
        return parent.isValid() || !list ? 0 : static_cast<int>(list->genes.size());
    }
    [[nodiscard]] int columnCount(const QModelIndex& parent) const override {
        return parent.isValid() ? 0 : markerHeadings.size();
    }
    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override {
        if (role != Qt::DisplayRole) {
            return {};
        }
        const Marker& marker = at(index.row());
        const QStringList texts{toQt(nameAt(index.row())), withDecimals(marker.auc, 2),
                                std::isnan(marker.log2FoldChange) ? "" : withDecimals(marker.log2FoldChange, 1),
                                marker.qValue < 0.001 ? "<0.001" : withDecimals(marker.qValue, 3)};
        return texts[index.column()];
    }
    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
        if (orientation != Qt::Horizontal || (role != Qt::DisplayRole && role != Qt::ToolTipRole)) {
            return {};
        }
        return QString(role == Qt::DisplayRole ? markerHeadings[section].first : markerHeadings[section].second);
    }

private:
    [[nodiscard]] const Marker& at(int row) const {
        return list->genes[lowestFirst_ ? list->genes.size() - 1 - row : row];
    }

    bool lowestFirst_ = false;
};

class MarkersPanel : public QWidget {
public:
    explicit MarkersPanel(Commands& commands) : commands_(commands) {
        auto* table = new QTableView;
        table->setObjectName("markers");
        table->setAccessibleName("Markers");
        table->setModel(&markers_);
        table->setSelectionMode(QAbstractItemView::SingleSelection);
        styleAsList(table);
        table->horizontalHeader()->setDefaultSectionSize(fontMetrics().horizontalAdvance("log₂ fold") + 18);
        table->horizontalHeader()->setSectionResizeMode(0, QHeaderView::Stretch);
        connect(table->selectionModel(), &QItemSelectionModel::selectionChanged, this,
                [this](const QItemSelection& rows) {
                    if (!rows.isEmpty()) {
                        commands_.document.editView(
                            [&](ViewState& view) { showGenes(view, {markers_.nameAt(rows[0].top())}); });
                    }
                });
        lowest_->setCheckable(true);
        lowest_->setProperty("role", "switch");
        lowest_->setToolTip("List first the genes that these cells lack");
        connect(lowest_, &QPushButton::toggled, this, [this](bool on) { markers_.show(markers_.list, on); });
        auto* close = new QToolButton;
        close->setIcon(themedIcon("close"));
        close->setToolTip("Back to all genes");
        connect(close, &QToolButton::clicked, &commands.bench.explorer, &Explorer::forgetMarkers);
        QHBoxLayout* bar = rowOf({title_, lowest_, pushButton("Export…", [this] { askToExport(); }, "link"), close});
        bar->setStretch(0, 1);
        bar->setContentsMargins(8, 8, 8, 4);
        QLabel* caveat = plainLabel(markerCaveat, "small");
        caveat->setContentsMargins(8, 2, 8, 4);
        stackIn(this, {}, 0, {bar, {table, 1}, caveat});
        commands.follow(this, [this] {
            if (const auto& list = commands_.bench.explorer.markers(); list != markers_.list) {
                lowest_->setChecked(false);
                markers_.show(list, false);
                title_->setText(list ? list->title.left(120) : "");
            }
        });
    }

private:
    void askToExport() {
        askWhereToSave(commands_.window, "Export markers", "markers_" + fileNameFrom(markers_.list->title),
                       {"Table (*.csv)"},
                       [&bench = commands_.bench, list = markers_.list](const std::filesystem::path& file) {
                           bench.write(file, [=](const Progress&) { exportMarkers(*list->data, list->genes, file); });
                       });
    }

    Commands& commands_;
    MarkerTable markers_;
    QLabel* title_ = plainLabel();
    QPushButton* lowest_ = new QPushButton("Down");
};

} // namespace

QWidget* withMarkersPanel(Commands& commands, QWidget* genes) {
    auto* stack = new QStackedWidget;
    stack->addWidget(genes);
    stack->addWidget(new MarkersPanel(commands));
    Workbench& bench = commands.bench;
    commands.follow(stack, [stack, &bench] { stack->setCurrentIndex(bench.explorer.markers() ? 1 : 0); });
    // Another list of genes needs the room.
    QObject::connect(&bench.advisor, &Advisor::changed, &bench.explorer, &Explorer::forgetMarkers);
    return stack;
}

} // namespace veloscope
