#include "ui/panels/dialogs/cluster_times_dialog.h"

#include "core/data/statistics.h"
#include "core/pipeline/tables.h"
#include "core/walk/cluster_times.h"
#include "ui/model/content/numbers.h"
#include "ui/panels/parts/banner.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

#include <QDialog>
#include <QHeaderView>
#include <QTableWidget>

namespace veloscope {
namespace {

class ClusterTimesDialog : public QDialog {
public:
    explicit ClusterTimesDialog(Commands& commands)
        : QDialog(commands.window), clusters_(*clustersOf(commands.document.analysis())) {
        setWindowTitle("Times between clusters");
        const QStringList names = toQtList(clusters_.categories);
        table_->setRowCount(static_cast<int>(names.size()));
        table_->setColumnCount(static_cast<int>(names.size()));
        table_->setHorizontalHeaderLabels(names);
        table_->setVerticalHeaderLabels(names);
        table_->setEditTriggers(QAbstractItemView::NoEditTriggers);
        table_->horizontalHeader()->setMinimumSectionSize(64);
        table_->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
        table_->setFocusPolicy(Qt::TabFocus);
        table_->setSizeAdjustPolicy(QAbstractScrollArea::AdjustToContents);
        export_ = pushButton("&Export as CSV…", [this, &commands] { askToExport(commands); }, "primary");
        export_->setEnabled(false);

        auto* layout = new QVBoxLayout(this);
        layout->addWidget(
            plainLabel("Mean steps from the cluster of a row to the cluster of a column, among the walks "
                       "that get there without passing into another fate. A dash means that walks hardly ever do."));
        if (const Evidence& evidence = commands.document.analysis().field->trust.overall;
            evidence.level != TrustLevel::Good) {
            auto* doubt = new Banner(false);
            doubt->say({Tone::Warning, toQt(describe(evidence))});
            layout->addWidget(doubt);
        }
        layout->addWidget(table_, 1);
        layout->addLayout(rowOf({status_, nullptr, export_, pushButton("Close", [this] { reject(); })}));
        resize(sizeHint().expandedTo({560, 300}).boundedTo({1200, 640}));

        connect(&runner_, &Runner::progressed, this, [this] {
            if (runner_.busy()) {
                status_->setText(QString("Computing… %1%").arg(qRound(100 * runner_.fraction())));
            }
        });
        runner_.start(
            [this, walk = commands.document.analysis().walk,
             clusters = clusters_](const Progress& progress, const Runner::Post&) -> Runner::Reply {
                return [this, times = clusterTimes(*walk, clusters, progress)] { fill(times); };
            },
            [this](const QString& message) { status_->setText(message); });
    }

private:
    void fill(const Matrix<double>& times) {
        times_ = times;
        const double typical = std::max(1.0, median({times.values().begin(), times.values().end()}));
        for (int from = 0; from < times.rows(); ++from) {
            for (int to = 0; to < times.columns(); ++to) {
                const double time = times(from, to);
                auto* item = new QTableWidgetItem(std::isnan(time) ? "–"
                                                  : time < 100     ? withDecimals(time, 1)
                                                                   : formatNumber(time));
                item->setTextAlignment(Qt::AlignCenter);
                if (time > 0) {
                    QColor nearness = colourOf(Tone::Accent);
                    nearness.setAlphaF(static_cast<float>(0.4 * typical / (typical + 2 * time)));
                    item->setBackground(nearness);
                }
                table_->setItem(from, to, item);
            }
        }
        status_->clear();
        export_->setEnabled(true);
    }

    void askToExport(Commands& commands) {
        askWhereToSave(
            this, "Export the table", fileStemOf(commands.document.source()) + "_cluster_times", {"CSV table (*.csv)"},
            [&commands, clusters = clusters_, times = times_](const std::filesystem::path& file) {
                commands.bench.write(file, [=](const Progress&) { exportClusterTimes(clusters, times, file); });
            });
    }

    Column clusters_;
    Matrix<double> times_;
    QTableWidget* table_ = new QTableWidget;
    QLabel* status_ = lineLabel({}, "muted");
    QPushButton* export_ = nullptr;
    Runner runner_;
};

} // namespace

void openClusterTimes(Commands& commands) { openOnce(new ClusterTimesDialog(commands)); }

} // namespace veloscope
