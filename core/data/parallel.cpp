#include "core/data/parallel.h"

#include "core/platform/cores.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>

namespace veloscope {
namespace {

/// TBB counts the cores that a container can see. With more threads than its quota, all of them are made to wait.
void keepToQuota() {
    static const ThreadLimit limit = [] {
        const double cores = coresGrantedByLinux("/");
        return ThreadLimit(cores < tbb::this_task_arena::max_concurrency() ? static_cast<int>(std::ceil(cores)) : 0);
    }();
}

} // namespace

void parallelFor(int count, int grain, const std::function<void(int, int)>& body) {
    if (count <= 0) {
        return;
    }
    if (count <= grain) {
        body(0, count);
        return;
    }
    keepToQuota();
    const int pieces = (count - 1) / grain + 1;
    const auto runPiece = [&](int piece) {
        const int begin = piece * grain;
        body(begin, begin + std::min(grain, count - begin));
    };
#ifdef __SANITIZE_THREAD__
    // The thread sanitizer cannot see the locks inside the system's TBB, so it gets plain threads to watch.
    const auto runEveryOther = [&](int first) {
        for (int piece = first; piece < pieces; piece += 2) {
            runPiece(piece);
        }
    };
    auto odd = std::async(std::launch::async, runEveryOther, 1);
    runEveryOther(0);
    odd.get();
#else
    // Isolated, so that a thread waiting here is not drawn into another caller's long job.
    tbb::this_task_arena::isolate([&] {
        // A context of its own: a nested loop must finish or throw, never return half done.
        tbb::task_group_context context(tbb::task_group_context::isolated);
        tbb::parallel_for(0, pieces, runPiece, tbb::simple_partitioner(), context);
    });
#endif
}

void parallelFor(int count, int grain, const Progress& progress, const std::function<void(int, int)>& body) {
    parallelFor(count, grain, [&](int begin, int end) {
        progress.throwIfCancelled();
        body(begin, end);
    });
}

void reportingFor(const Progress& progress, std::string_view activity, int count, int grain,
                  const std::function<void(int, int)>& body) {
    std::atomic<int> done = 0;
    parallelFor(count, grain, [&](int begin, int end) {
        body(begin, end);
        progress.report(activity, static_cast<double>(done += end - begin) / count);
    });
}

void parallelInvoke(const std::function<void()>& first, const std::function<void()>& second) {
    parallelFor(2, 1, [&](int job, int) { job == 0 ? first() : second(); });
}

ThreadLimit::ThreadLimit(int threads) {
    if (threads > 0) {
        control_ = std::make_shared<tbb::global_control>(tbb::global_control::max_allowed_parallelism, threads);
    }
}

} // namespace veloscope
