#include "ui/panels/parts/prompts.h"

#include "ui/model/document/source.h"
#include "ui/model/files/recent_files.h"
#include "ui/panels/parts/widgets.h"

#include <QDialogButtonBox>
#include <QFileDialog>
#include <QHeaderView>
#include <QInputDialog>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QSettings>
#include <QTreeView>

namespace veloscope {
namespace {

constexpr auto folderKey = "folder";
constexpr auto projectKey = "folderProject";

/// Where the last file was chosen, or beside the data if other data have been opened since.
QString startFolder(const QString& latest) {
    const QSettings settings;
    if (settings.contains(folderKey) && settings.value(projectKey).toString() == latest) {
        return settings.value(folderKey).toString();
    }
    return latest.isEmpty() ? QDir::homePath() : QFileInfo(latest).path();
}

QFileDialog* fileDialog(QWidget* parent, const QString& title, const std::function<void(const Paths&)>& then) {
    const QString latest = recentFiles().value(0).value(0);
    auto* dialog = new QFileDialog(parent, title, startFolder(latest));
    dialog->resize(760, 460);
    // Qt's own dialog, which stands in where the desktop has none, cuts its columns short.
    if (const auto* files = dialog->findChild<QTreeView*>()) {
        files->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
        files->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    }
    QObject::connect(dialog, &QDialog::accepted, parent, [dialog, latest, then] {
        // A path may have been typed, so the folder on show says nothing.
        QSettings().setValue(folderKey, QFileInfo(dialog->selectedFiles().value(0)).path());
        QSettings().setValue(projectKey, latest);
        auto paths = mapped<std::filesystem::path>(dialog->selectedFiles(), toPath);
        if (!paths.empty()) {
            then(paths);
        }
    });
    return dialog;
}

QString suffixOf(const QString& filter) { return filter.section("*.", -1).chopped(1); }

} // namespace

void openOnce(QDialog* dialog) {
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

void askForFiles(QWidget* parent, const QString& title, const QString& filter,
                 const std::function<void(const Paths&)>& then) {
    QFileDialog* dialog = fileDialog(parent, title, then);
    dialog->setFileMode(QFileDialog::ExistingFiles);
    dialog->setNameFilters({filter, "All files (*)"});
    openOnce(dialog);
}

void askForFolder(QWidget* parent, const QString& title, const std::function<void(const Paths&)>& then) {
    QFileDialog* dialog = fileDialog(parent, title, then);
    dialog->setFileMode(QFileDialog::Directory);
    dialog->setOption(QFileDialog::ShowDirsOnly);
    openOnce(dialog);
}

void askWhereToSave(QWidget* parent, const QString& title, const QString& name, const QStringList& filters,
                    const WithFile& then) {
    QFileDialog* dialog = fileDialog(parent, title, [then](const Paths& paths) { then(paths[0]); });
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setNameFilters(filters);
    dialog->setDefaultSuffix(suffixOf(filters[0]));
    dialog->selectFile(name + '.' + suffixOf(filters[0]));
    QObject::connect(dialog, &QFileDialog::filterSelected, dialog,
                     [dialog](const QString& filter) { dialog->setDefaultSuffix(suffixOf(filter)); });
    openOnce(dialog);
}

void askForName(QWidget* parent, const QString& title, const QString& name,
                const std::function<void(const QString&)>& then) {
    auto* dialog = new QInputDialog(parent);
    dialog->setWindowTitle(title);
    dialog->setLabelText("Name:");
    dialog->setTextValue(name);
    dialog->resize(340, dialog->sizeHint().height());
    QObject::connect(dialog, &QInputDialog::textValueSelected, parent, [then](const QString& text) {
        if (!text.simplified().isEmpty()) {
            then(text.simplified());
        }
    });
    openOnce(dialog);
}

void askWhether(QWidget* parent, const QString& question, const std::vector<Answer>& answers) {
    auto* box = new QMessageBox(QMessageBox::NoIcon, "Veloscope", {}, QMessageBox::Cancel, parent);
    box->setTextFormat(Qt::PlainText);
    box->setText(question);
    box->setDefaultButton(QMessageBox::Cancel);
    for (const Answer& answer : answers) {
        QPushButton* button =
            box->addButton(answer.text, answer.loses ? QMessageBox::DestructiveRole : QMessageBox::AcceptRole);
        if (!answer.loses) {
            box->setDefaultButton(button);
        }
        // Queued, so that the box has gone before the next question comes.
        QObject::connect(button, &QPushButton::clicked, parent, answer.then, Qt::QueuedConnection);
    }
    openOnce(box);
}

void showText(QWidget* parent, const QString& title, const QString& text) {
    auto* dialog = new QDialog(parent);
    dialog->setWindowTitle(title);
    auto* view = new QPlainTextEdit(text);
    view->setReadOnly(true);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    auto* layout = new QVBoxLayout(dialog);
    layout->addWidget(view);
    layout->addWidget(buttons);
    // A line is about ninety letters wide.
    const auto lines = text.count('\n') + text.size() / 90 + 2;
    dialog->resize(680, std::min<int>(420, 80 + lines * view->fontMetrics().lineSpacing()));
    openOnce(dialog);
}

QString fileNameFrom(const QString& text) {
    QString name = text.left(60);
    for (QChar& letter : name) {
        if (!letter.isLetterOrNumber() && letter != '-') {
            letter = '_';
        }
    }
    return name;
}

QString fileStemOf(const Source& source) {
    const QString stem = fileNameFrom(titleOf(source).section('.', 0, 0).section(" (", 0, 0));
    return source.onlyCells.empty() ? stem : stem + "_chosen";
}

} // namespace veloscope
