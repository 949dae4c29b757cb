#pragma once

#include <QStringList>
#include <QWidget>

#include <filesystem>
#include <functional>
#include <vector>

class QDialog;

namespace veloscope {

struct Source;

// Questions to the user. None blocks: `then` runs when there is an answer, and never if the user cancels.

using Paths = std::vector<std::filesystem::path>;
using WithFile = std::function<void(const std::filesystem::path&)>;

/// Shows the dialog, which deletes itself when it closes.
void openOnce(QDialog* dialog);

void askForFiles(QWidget* parent, const QString& title, const QString& filter,
                 const std::function<void(const Paths&)>& then);
void askForFolder(QWidget* parent, const QString& title, const std::function<void(const Paths&)>& then);
/// Each filter reads "Name (*.suffix)"; the chosen one's suffix is added to a name without any.
void askWhereToSave(QWidget* parent, const QString& title, const QString& name, const QStringList& filters,
                    const WithFile& then);
void askForName(QWidget* parent, const QString& title, const QString& name,
                const std::function<void(const QString&)>& then);

struct Answer {
    QString text;
    std::function<void()> then;
    bool loses = false; ///< it destroys something, so it is never the default
};
/// Offers Cancel besides the answers.
void askWhether(QWidget* parent, const QString& question, const std::vector<Answer>& answers);

void showText(QWidget* parent, const QString& title, const QString& text);

/// Users' text as part of a file name.
QString fileNameFrom(const QString& text);
/// A project's name, fit to start a file name.
QString fileStemOf(const Source& source);

} // namespace veloscope
