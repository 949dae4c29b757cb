#include "tests/ui/window/fixtures.h"

#include <thread>

using namespace veloscope;
using test::waitUntil;

namespace {

void unexpected(const QString& message) { QFAIL(qPrintable(message)); }

/// Runs until it is cancelled.
Runner::Job endless(std::atomic<int>& running) {
    return [&running](const Progress& progress, const Runner::Post&) -> Runner::Reply {
        ++running;
        while (true) {
            progress.report("waiting", 0.5);
            std::this_thread::yield();
        }
    };
}

Runner::Job answering(std::vector<int>& answers, int answer) {
    return [&answers, answer](const Progress&, const Runner::Post&) -> Runner::Reply {
        return [&answers, answer] { answers.push_back(answer); };
    };
}

} // namespace

class RunnerTest : public QObject {
    Q_OBJECT
private slots:
    void worksOnAnotherThreadAndRepliesInOrderOnItsOwn() {
        std::vector<std::thread::id> threads;
        Runner runner;
        runner.start(
            [&](const Progress&, const Runner::Post& post) -> Runner::Reply {
                post([&threads, worker = std::this_thread::get_id()] { threads.push_back(worker); });
                return [&] {
                    threads.push_back(std::this_thread::get_id());
                    QVERIFY(!runner.busy());
                };
            },
            unexpected);
        QVERIFY(runner.busy());
        QVERIFY(waitUntil([&] { return !runner.busy(); }));
        QCOMPARE(threads.size(), 2U);
        QVERIFY(threads[0] != std::this_thread::get_id());
        QVERIFY(threads[1] == std::this_thread::get_id());
    }

    void newerJobSupersedesRunningWaitingAndFinishedOnes() {
        std::atomic<int> running = 0;
        std::vector<int> answers;
        Runner runner;
        runner.start(endless(running), unexpected);
        QVERIFY(waitUntil([&] { return runner.activity() == "waiting"; }));
        QCOMPARE(runner.fraction(), 0.5);
        for (int answer = 1; answer <= 200; ++answer) {
            runner.start(answering(answers, answer), unexpected);
            std::this_thread::yield();
        }
        QVERIFY(waitUntil([&] { return !runner.busy(); }));
        QCOMPARE(answers, std::vector{200});
    }

    void queuedJobsAllRunEvenAfterOneFails() {
        std::vector<int> answers;
        QString failure;
        Runner runner;
        runner.enqueue(answering(answers, 1), unexpected);
        runner.enqueue([](const Progress&, const Runner::Post&) -> Runner::Reply { throw Error("The disk is full."); },
                       [&](const QString& message) { failure = message; });
        runner.enqueue(answering(answers, 2), unexpected);
        QVERIFY(waitUntil([&] { return !runner.busy(); }));
        QCOMPARE(answers, (std::vector{1, 2}));
        QCOMPARE(failure, "The disk is full.");
    }

    void cancelDoesNotWaitForAJobThatIgnoresIt() {
        std::atomic<bool> started = false;
        std::atomic<bool> released = false;
        std::vector<int> answers;
        Runner runner;
        runner.start(
            [&](const Progress&, const Runner::Post&) -> Runner::Reply {
                started = true;
                released.wait(false);
                return [&] { answers.push_back(1); };
            },
            unexpected);
        const bool began = waitUntil([&] { return started.load(); });
        runner.cancel();
        const bool busy = runner.busy();
        released = true;
        released.notify_all();
        QVERIFY(began && !busy);
        runner.enqueue(answering(answers, 2), unexpected);
        QVERIFY(waitUntil([&] { return !runner.busy(); }));
        QCOMPARE(answers, std::vector{2});
    }

    void destructionStopsTheJobAndStartsNoOther() {
        std::atomic<int> running = 0;
        {
            Runner runner;
            runner.enqueue(endless(running), unexpected);
            runner.enqueue(endless(running), unexpected);
            QVERIFY(waitUntil([&] { return running == 1; }));
        }
        QCOMPARE(running.load(), 1);
    }
};

VELOSCOPE_TEST(RunnerTest)
#include "runner_test.moc"
