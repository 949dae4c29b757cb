#include "ui/panels/dialogs/dialogs.h"

#include "core/project/tables.h"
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

/// Below this share the time is that of a few border cells, and is written faintly.
constexpr double fewArrive = 0.1;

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
        table_->horizontalHeader()->setMinimumSectionSize(fontMetrics().horizontalAdvance("100% arrive") + 16);
        table_->verticalHeader()->setDefaultSectionSize(2 * fontMetrics().lineSpacing() + 10);
        table_->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
        table_->setFocusPolicy(Qt::TabFocus);
        table_->setSizeAdjustPolicy(QAbstractScrollArea::AdjustToContents);
        export_ = pushButton("&Export the steps…", [this, &commands] { askToExport(commands); }, "primary");
        export_->setEnabled(false);

        auto* layout = new QVBoxLayout(this);
        layout->addWidget(plainLabel("Mean steps from the cluster of a row to the cluster of a column, among the walks "
                                     "that get there without passing into another fate. A time means little where few "
                                     "arrive, and a dash means that hardly any do."));
        if (commands.document.analysis().field->trust.overall.level != TrustLevel::Good) {
            auto* doubt = new Banner(false);
            doubt->say({Tone::Warning, toQt(commands.document.analysis().field->trust.overall.reason)});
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
            [this, walk = commands.document.analysis().walk, fates = commands.document.analysis().fates,
             clusters = clusters_](const Progress& progress, const Runner::Post&) -> Runner::Reply {
                return [this, times = clusterTimes(*walk, fates->ends, clusters, progress)] { fill(times); };
            },
            [this](const QString& message) { status_->setText(message); });
    }

private:
    static QTableWidgetItem* entry(double steps, double chance) {
        auto* item = new QTableWidgetItem(std::isnan(steps) ? "–" : "");
        item->setTextAlignment(Qt::AlignCenter);
        if (steps > 0) {
            item->setText((steps < 100 ? withDecimals(steps, 1) : formatNumber(steps)) + " steps\n" +
                          (chance < 0.01 ? "<1" : withDecimals(100 * chance, 0)) + "% arrive");
            QColor shade = colourOf(Tone::Accent);
            shade.setAlphaF(static_cast<float>(0.3 * chance));
            item->setBackground(shade);
            if (chance < fewArrive) {
                item->setForeground(colourOf(Tone::Muted));
            }
        }
        return item;
    }

    void fill(const ClusterTimes& times) {
        times_ = times.steps;
        for (int from = 0; from < times_.rows(); ++from) {
            for (int to = 0; to < times_.columns(); ++to) {
                table_->setItem(from, to, entry(times.steps(from, to), times.chance(from, to)));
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
