#include "ui/panels/dialogs/dialogs.h"

#include "core/data/statistics.h"
#include "core/project/cell_sets.h"
#include "ui/canvas/figure_plan.h"
#include "ui/model/content/wording.h"
#include "ui/model/document/view_rules.h"
#include "ui/model/feeds/chosen_cells.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLineEdit>

#include <limits>

namespace veloscope {
namespace {

/// An empty field is no bound; anything but a number is NaN, which no cell meets.
double boundIn(const QLineEdit* field, double none) {
    bool isNumber = false;
    const double value = field->text().replace(',', '.').toDouble(&isNumber);
    return field->text().trimmed().isEmpty() ? none : isNumber ? value : NAN;
}

class RangeDialog : public QDialog {
public:
    RangeDialog(Commands& commands, SetRole role) : QDialog(commands.window), analysis_(commands.document.analysis()) {
        setWindowTitle(role == SetRole::Target  ? "Target from a range"
                       : role == SetRole::Taboo ? "Taboo set from a range"
                                                : "Select by a range");
        for (const std::string& name : numericColumnNames(analysis_)) {
            columns_->addItem(toQt(columnTitle(name)), toQt(name));
        }
        if (analysis_.cells && analysis_.lacksVelocity()) {
            columns_->addItem("A gene", true);
        } else if (analysis_.cells) {
            columns_->addItem("A gene, spliced", true);
            columns_->addItem("A gene, unspliced", false);
        }
        gene_->setObjectName("gene");
        gene_->setText(toQtList(commands.document.view().genes).value(0));
        how_->addItems({"Take only these cells", "Add them", "Subtract them", "Intersect with them"});
        columns_->setObjectName("values");
        columns_->setCurrentIndex(std::max(0, columns_->findData("latent_time")));
        low_->setObjectName("low");
        high_->setObjectName("high");
        low_->setPlaceholderText("the lowest");
        high_->setPlaceholderText("the highest");
        form_->addRow("&Value", columns_);
        form_->addRow("&Gene", gene_);
        form_->addRow("&From", low_);
        form_->addRow("&To", high_);
        form_->addRow("T&hen", how_);
        form_->setRowVisible(how_, !cellsOf(commands.document.selections(), role).empty());
        form_->addRow(count_);
        form_->addRow(buttons_);
        setMinimumWidth(380);

        connect(columns_, &QComboBox::currentIndexChanged, this, [this] { takeColumn(); });
        connect(gene_, &QLineEdit::textChanged, this, [this] { takeColumn(); });
        connect(low_, &QLineEdit::textChanged, this, [this] { count(); });
        connect(high_, &QLineEdit::textChanged, this, [this] { count(); });
        connect(buttons_, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(buttons_, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(this, &QDialog::accepted, this, [this, &commands, role] {
            commands.document.chooseCells(role, ChosenCells({}, cells_, analysis_).in(commands.document),
                                          static_cast<Combine>(how_->currentIndex()));
        });
        takeColumn();
    }

private:
    [[nodiscard]] bool wantsGene() const { return columns_->currentData().typeId() == QMetaType::Bool; }

    /// The values that colour the cells; none until the name is that of one gene.
    [[nodiscard]] Column geneValues() const {
        const std::vector<std::string>& names = analysis_.data().geneNames;
        try {
            const std::vector<std::string> genes = genesIn(gene_->text(), analysis_.data());
            if (genes.size() != 1) {
                return {};
            }
            const std::array gene{static_cast<int>(std::ranges::find(names, genes[0]) - names.begin())};
            const MomentBlock block = analysis_.cells->moments->smoothed(gene);
            return realColumn({},
                              toDoubles((columns_->currentData().toBool() ? block.spliced : block.unspliced).row(0)));
        } catch (const Error&) {
            return {};
        }
    }

    void takeColumn() {
        form_->setRowVisible(gene_, wantsGene());
        column_ = wantsGene()
                      ? geneValues()
                      : cellColumn(analysis_, columns_->currentData().toString().toStdString()).value_or(Column());
        extent_ = QString("The values run from %1 to %2.")
                      .arg(quantile(column_.numbers, 0), 0, 'g', 4)
                      .arg(quantile(column_.numbers, 1), 0, 'g', 4);
        low_->setText(QString::number(quantile(column_.numbers, 0.95), 'g', 4));
        high_->clear();
        count();
    }

    void count() {
        constexpr double endless = std::numeric_limits<double>::infinity();
        cells_ = cellsInRange(column_, boundIn(low_, -endless), boundIn(high_, endless));
        count_->setText(column_.numbers.empty() ? (wantsGene() ? "Type the name of one gene of the file."
                                                               : "These data have no numeric column yet.")
                                                : extent_ + "\nIn this range: " + counted(std::ssize(cells_), "cell"));
        buttons_->button(QDialogButtonBox::Ok)->setEnabled(!cells_.empty());
    }

    Analysis analysis_;
    Column column_;
    QString extent_;
    CellSet cells_;
    QFormLayout* form_ = new QFormLayout(this);
    QLineEdit* gene_ = new QLineEdit;
    QComboBox* how_ = new QComboBox; ///< in the order of Combine
    QComboBox* columns_ = new QComboBox;
    QLineEdit* low_ = new QLineEdit;
    QLineEdit* high_ = new QLineEdit;
    QLabel* count_ = lineLabel({}, "muted");
    QDialogButtonBox* buttons_ = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
};

} // namespace

void openRangeDialog(Commands& commands, SetRole role) { openOnce(new RangeDialog(commands, role)); }

} // namespace veloscope
