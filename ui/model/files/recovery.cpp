#include "ui/model/files/recovery.h"

#include "ui/model/files/recovery_file.h"

#include <QDir>
#include <QSaveFile>
#include <QStandardPaths>
#include <QUuid>

namespace veloscope {

namespace {

std::vector<WorkRecord> readRecords(const QString& name) {
    QFile file(name);
    return recoveryFromJson(file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray());
}

} // namespace

QString Recovery::folder() {
    return QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery";
}

Recovery::Recovery(Document& document, Opener& opener)
    : document_(document), opener_(opener),
      file_(folder() + '/' + QUuid::createUuid().toString(QUuid::WithoutBraces) + ".json"), lock_(file_ + ".lock"),
      runner_(std::make_unique<Runner>()) {
    QDir().mkpath(folder());
    findLeftover();
    connect(&document, &Document::changed, this, &Recovery::follow);
}

Recovery::~Recovery() {
    // The worker must have stopped, or it could write the record again.
    runner_.reset();
    QFile::remove(file_);
}

void Recovery::findLeftover() {
    for (const QFileInfo& record : QDir(folder()).entryInfoList({"*.json"}, QDir::Files, QDir::Time)) {
        auto lock = std::make_unique<QLockFile>(record.filePath() + ".lock");
        // Only the death of its process makes a lock stale, never its age.
        lock->setStaleLockTime(0);
        if (record.filePath() != file_ && lock->tryLock()) {
            leftover_ = record.filePath();
            leftoverLock_ = std::move(lock);
            return;
        }
    }
}

QString Recovery::leftoverTitle() const {
    try {
        return titleOf(readRecords(leftover_).front().source);
    } catch (const Error&) {
        return "a project";
    }
}

void Recovery::recoverLeftover() {
    try {
        const std::vector<WorkRecord> records = readRecords(leftover_);
        recovering_ = titleOf(records.back().source);
        opener_.restore(records);
    } catch (const Error& error) {
        discardLeftover();
        emit failed(error.what());
    }
}

void Recovery::discardLeftover() {
    recovering_.reset();
    const bool removed = QFile::remove(leftover_);
    leftoverLock_.reset();
    if (removed) {
        findLeftover();
    }
}

void Recovery::follow() {
    const std::vector<OpenWork> atRisk = document_.workAtRisk();
    const bool unsaved = !atRisk.empty();
    const std::optional<Revision> wanted = unsaved ? std::optional(document_.revision()) : std::nullopt;
    // While new data may yet fail, the record is still that of the project which would come back.
    if (wanted == recorded_ || (document_.isProvisional() && !document_.history().canUndo())) {
        return;
    }
    recorded_ = wanted;
    const auto onFailure = [this](const QString& message) { emit failed(message); };
    if (!unsaved) {
        runner_->start(
            [file = file_](const Progress&, const Runner::Post&) {
                QFile::remove(file);
                return Runner::Reply();
            },
            onFailure);
        return;
    }
    if (!lock_.isLocked()) {
        lock_.tryLock();
    }
    runner_->start(
        [this, name = file_, atRisk](const Progress&, const Runner::Post&) -> Runner::Reply {
            auto records = mapped<WorkRecord>(atRisk, [](const OpenWork& open) {
                return WorkRecord{open.source, workOf(open.source, open.project, open.settings)};
            });
            QSaveFile file(name);
            const bool written = file.open(QIODevice::WriteOnly) && file.write(toJson(records)) > 0 && file.commit();
            // Without a writable data folder there is no recovery, which should not interrupt every lasso.
            return [this, written, title = titleOf(records.back().source)] {
                if (written && recovering_ == title) {
                    discardLeftover();
                }
            };
        },
        onFailure);
}

} // namespace veloscope
