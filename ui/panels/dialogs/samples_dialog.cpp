#include "ui/panels/dialogs/dialogs.h"

#include "core/io/files/text_file.h"
#include "core/project/sample_sheet.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

#include <QClipboard>
#include <QDialog>
#include <QGuiApplication>
#include <QHeaderView>
#include <QShortcut>
#include <QTableWidget>

namespace veloscope {
namespace {

/// It is read on the GUI thread, and a table of samples is far smaller.
constexpr std::uintmax_t largestSheet = 1'000'000;

class SamplesDialog : public QDialog {
public:
    SamplesDialog(Commands& commands, SampleSheet sheet) : QDialog(commands.window), sheet_(std::move(sheet)) {
        setWindowTitle("Samples");
        table_->setObjectName("samples-table");
        table_->setRowCount(static_cast<int>(sheet_.rows.size()));
        table_->setColumnCount(static_cast<int>(sampleFields.size()));
        table_->setHorizontalHeaderLabels({"Condition", "Replicate", "Batch"});
        table_->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
        QStringList names;
        for (const SampleSheet::Row& row : sheet_.rows) {
            names << toQt(row.sample) + ", " + counted(row.cells, "cell");
        }
        table_->setVerticalHeaderLabels(names);
        showSheet();
        table_->setCurrentCell(0, 0);
        problem_->setObjectName("samples-problem");
        connect(table_, &QTableWidget::itemChanged, this, [this](const QTableWidgetItem* item) {
            sheet_.rows[item->row()].values[item->column()] = item->text().toStdString();
        });
        connect(new QShortcut(QKeySequence::Paste, table_), &QShortcut::activated, this, [this] {
            edit([this] {
                pasteInto(sheet_, QGuiApplication::clipboard()->text().toStdString(), table_->currentRow(),
                          table_->currentColumn());
            });
        });
        const auto apply = [this, &commands] {
            table_->setCurrentItem(nullptr); // ends the typing
            commands.bench.opener.describeSamples(sheet_);
            accept();
        };
        // The sheet is of the project that was open.
        connect(&commands.document, &Document::replaced, this, &QDialog::reject);

        auto* layout = new QVBoxLayout(this);
        layout->addWidget(
            plainLabel("Type, or paste from a spreadsheet. A replicate is an animal, donor or culture; the "
                       "same one in two conditions makes a pair. Batches are corrected only once you "
                       "choose Batch in the settings."));
        layout->addWidget(table_, 1);
        layout->addWidget(problem_);
        QPushButton* applyButton = pushButton("&Apply", apply, "primary");
        layout->addLayout(rowOf({pushButton("&Read a file…", [this] { askForSheet(); }), nullptr, applyButton,
                                 pushButton("Cancel", [this] { reject(); })}));
        // Enter ends the typing in a field, and nothing else.
        for (QPushButton* button : findChildren<QPushButton*>()) {
            button->setAutoDefault(false);
        }
        resize(620, std::min(640, 190 + table_->verticalHeader()->length()));
    }

private:
    void showSheet() {
        const QSignalBlocker blocker(table_);
        for (int row = 0; row < table_->rowCount(); ++row) {
            for (int field = 0; field < table_->columnCount(); ++field) {
                table_->setItem(row, field, new QTableWidgetItem(toQt(sheet_.rows[row].values[field])));
            }
        }
    }

    void edit(const std::function<void()>& change) {
        try {
            change();
            problem_->clear();
            showSheet();
        } catch (const Error& error) {
            problem_->setText(error.what());
        }
    }

    void askForSheet() {
        askForFiles(this, "Read a table of samples", "Tables (*.csv *.tsv *.txt)", [this](const Paths& files) {
            edit([&] {
                for (const std::filesystem::path& file : files) {
                    if (std::error_code failure; std::filesystem::file_size(file, failure) > largestSheet && !failure) {
                        throw Error("That file is too large for a table with a row for each sample. To label cells, "
                                    "attach it.");
                    }
                    fillByName(sheet_, TextBlocks(file).rest());
                }
            });
        });
    }

    SampleSheet sheet_;
    QTableWidget* table_ = new QTableWidget;
    QLabel* problem_ = plainLabel();
};

} // namespace

void openSamples(Commands& commands) {
    try {
        openOnce(new SamplesDialog(commands, sampleSheetOf(*commands.document.analysis().input)));
    } catch (const Error& error) {
        emit commands.bench.failed(error.what());
    }
}

} // namespace veloscope
