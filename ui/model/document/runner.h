#pragma once

#include "core/data/progress.h"

#include <QObject>
#include <QString>

#include <functional>
#include <memory>

namespace veloscope {

/// Runs jobs on a thread of its own, one at a time. A job touches nothing that the GUI thread owns: it works on
/// copies and answers with replies, which run on the runner's own thread unless the job was cancelled first.
class Runner : public QObject {
    Q_OBJECT
public:
    using Reply = std::function<void()>;
    /// Hands over an interim result.
    using Post = std::function<void(Reply)>;
    /// Returns its last reply, which may be empty. The runner is no longer busy with the job when that runs.
    using Job = std::function<Reply(const Progress&, const Post&)>;
    using OnFailure = std::function<void(const QString& message)>;

    Runner();
    /// Cancels, and waits for the job to notice.
    ~Runner() override;

    /// Supersedes every earlier job.
    void start(Job job, OnFailure onFailure);
    /// Waits its turn, for work that must not be lost.
    void enqueue(Job job, OnFailure onFailure);
    /// Takes effect at once, however long the job takes to stop.
    void cancel();

    [[nodiscard]] bool busy() const;
    [[nodiscard]] QString activity() const;
    [[nodiscard]] double fraction() const;

signals:
    void started();
    void busyChanged();
    void progressed();

protected:
    void customEvent(QEvent* event) override;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace veloscope
