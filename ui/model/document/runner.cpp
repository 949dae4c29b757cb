#include "ui/model/document/runner.h"

#include "ui/model/content/text.h"

#include <QCoreApplication>

#include <cmath>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace veloscope {

struct Runner::State {
    struct Ticket {
        Job job;
        OnFailure onFailure;
        std::atomic<bool> cancelled = false;
    };
    struct Letter {
        std::shared_ptr<Ticket> ticket;
        Reply reply;
        bool last = false;
    };

    Runner* owner = nullptr;
    std::vector<std::shared_ptr<Ticket>> live; ///< only the owner's thread uses it
    std::thread thread;

    std::mutex mutex; ///< guards all below
    std::condition_variable wakeWorker;
    std::deque<std::shared_ptr<Ticket>> waiting;
    std::deque<Letter> mailbox;
    std::string activity;
    double fraction = 0;
    bool ownerWoken = false;
    bool quitting = false;

    void wakeOwner() {
        if (!std::exchange(ownerWoken, true)) {
            QCoreApplication::postEvent(owner, new QEvent(QEvent::User));
        }
    }

    void send(Letter letter) {
        const std::scoped_lock lock(mutex);
        mailbox.push_back(std::move(letter));
        wakeOwner();
    }

    void report(std::string_view nowDoing, double nowDone) {
        const std::scoped_lock lock(mutex);
        if (nowDoing != activity || std::abs(nowDone - fraction) >= 0.01) {
            activity = nowDoing;
            fraction = nowDone;
            wakeOwner();
        }
    }

    Reply run(const std::shared_ptr<Ticket>& ticket) {
        const auto failure = [&](const QString& message) -> Reply {
            return [ticket, message] { ticket->onFailure(message); };
        };
        try {
            const Job job = std::exchange(ticket->job, {});
            const Progress progress([this](std::string_view doing, double done) { report(doing, done); },
                                    &ticket->cancelled);
            progress.report({}, 0);
            return job(progress, [&](Reply reply) { send({ticket, std::move(reply), false}); });
        } catch (const Cancelled&) {
            return {};
        } catch (const std::bad_alloc&) {
            return failure("There is not enough memory. Close other programs, or analyse fewer cells or genes.");
        } catch (const std::exception& error) {
            return failure(toQt(error.what()));
        }
    }

    std::shared_ptr<Ticket> nextTicket() {
        std::unique_lock lock(mutex);
        wakeWorker.wait(lock, [this] { return quitting || !waiting.empty(); });
        if (quitting) {
            return nullptr;
        }
        auto ticket = std::move(waiting.front());
        waiting.pop_front();
        return ticket;
    }

    std::optional<Letter> nextLetter() {
        const std::scoped_lock lock(mutex);
        if (mailbox.empty()) {
            ownerWoken = false;
            return std::nullopt;
        }
        Letter letter = std::move(mailbox.front());
        mailbox.pop_front();
        return letter;
    }

    void cancelAll() {
        for (const auto& ticket : std::exchange(live, {})) {
            ticket->cancelled = true;
        }
    }
};

Runner::Runner() : state_(std::make_unique<State>()) {
    state_->owner = this;
    state_->thread = std::thread([state = state_.get()] {
        while (const auto ticket = state->nextTicket()) {
            state->send({ticket, state->run(ticket), true});
        }
    });
}

Runner::~Runner() {
    state_->cancelAll();
    {
        const std::scoped_lock lock(state_->mutex);
        state_->quitting = true;
    }
    state_->wakeWorker.notify_one();
    state_->thread.join();
}

void Runner::start(Job job, OnFailure onFailure) {
    state_->cancelAll();
    enqueue(std::move(job), std::move(onFailure));
}

void Runner::enqueue(Job job, OnFailure onFailure) {
    auto ticket = std::make_shared<State::Ticket>();
    ticket->job = std::move(job);
    ticket->onFailure = std::move(onFailure);
    state_->live.push_back(ticket);
    {
        const std::scoped_lock lock(state_->mutex);
        state_->waiting.push_back(std::move(ticket));
    }
    state_->wakeWorker.notify_one();
    emit started();
    emit busyChanged();
}

void Runner::cancel() {
    if (busy()) {
        state_->cancelAll();
        emit busyChanged();
    }
}

bool Runner::busy() const { return !state_->live.empty(); }

QString Runner::activity() const {
    const std::scoped_lock lock(state_->mutex);
    return toQt(state_->activity);
}

double Runner::fraction() const {
    const std::scoped_lock lock(state_->mutex);
    return state_->fraction;
}

void Runner::customEvent(QEvent* /*event*/) {
    while (const auto letter = state_->nextLetter()) {
        if (letter->ticket->cancelled) {
            continue;
        }
        if (letter->last) {
            std::erase(state_->live, letter->ticket);
        }
        if (letter->reply) {
            letter->reply();
        }
        if (letter->last) {
            emit busyChanged();
        }
    }
    emit progressed();
}

} // namespace veloscope
