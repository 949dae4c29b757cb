#include "ui/panels/dialogs/range_dialog.h"

#include "core/data/statistics.h"
#include "core/project/cell_sets.h"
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
        setWindowTitle(role == SetRole::Target ? "Target from a range" : "Taboo set from a range");
        for (const std::string& name : numericColumnNames(analysis_)) {
            columns_->addItem(toQt(columnTitle(name)), toQt(name));
        }
        columns_->setCurrentIndex(std::max(0, columns_->findData("latent_time")));
        low_->setObjectName("low");
        high_->setObjectName("high");
        low_->setPlaceholderText("the lowest");
        high_->setPlaceholderText("the highest");
        auto* form = new QFormLayout(this);
        form->addRow("&Column", columns_);
        form->addRow("&From", low_);
        form->addRow("&To", high_);
        form->addRow(count_);
        form->addRow(buttons_);
        setMinimumWidth(380);

        connect(columns_, &QComboBox::currentIndexChanged, this, [this] { takeColumn(); });
        connect(low_, &QLineEdit::textChanged, this, [this] { count(); });
        connect(high_, &QLineEdit::textChanged, this, [this] { count(); });
        connect(buttons_, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(buttons_, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(this, &QDialog::accepted, this, [this, &commands, role] {
            commands.document.chooseCells(role, ChosenCells({}, cells_, analysis_).in(commands.document));
        });
        takeColumn();
    }

private:
    void takeColumn() {
        column_ = cellColumn(analysis_, columns_->currentData().toString().toStdString()).value_or(Column());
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
        count_->setText(column_.numbers.empty() ? "These data have no numeric column yet."
                                                : extent_ + "\nIn this range: " + counted(std::ssize(cells_), "cell"));
        buttons_->button(QDialogButtonBox::Ok)->setEnabled(!cells_.empty());
    }

    Analysis analysis_;
    Column column_;
    QString extent_;
    CellSet cells_;
    QComboBox* columns_ = new QComboBox;
    QLineEdit* low_ = new QLineEdit;
    QLineEdit* high_ = new QLineEdit;
    QLabel* count_ = lineLabel({}, "muted");
    QDialogButtonBox* buttons_ = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
};

} // namespace

void openRangeDialog(Commands& commands, SetRole role) { openOnce(new RangeDialog(commands, role)); }

} // namespace veloscope
