#pragma once

#include "ui/model/files/opener.h"

#include <QLockFile>

namespace veloscope {

/// Keeps a record of unsaved sets and settings in the user's data folder, and removes it on a clean exit. A
/// record that no running window has locked was therefore left by a crash.
class Recovery : public QObject {
    Q_OBJECT
public:
    Recovery(Document& document, Opener& opener);
    ~Recovery() override;

    static QString folder();

    [[nodiscard]] bool hasLeftover() const { return leftoverLock_ != nullptr; }
    [[nodiscard]] QString leftoverTitle() const;
    /// Reopens the newest leftover, which is kept until this window has a record of its own.
    void recoverLeftover();
    void discardLeftover();

    [[nodiscard]] Runner& runner() { return *runner_; }

signals:
    void failed(const QString& message);

private:
    void findLeftover();
    void follow();

    Document& document_;
    Opener& opener_;
    QString file_;
    QLockFile lock_;
    std::optional<Revision> recorded_;
    QString leftover_;
    std::unique_ptr<QLockFile> leftoverLock_;
    std::optional<QString> recovering_; ///< the title of the data that are being reopened
    std::unique_ptr<Runner> runner_;
};

} // namespace veloscope
