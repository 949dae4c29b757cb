#include "core/data/limits.h"
#include "core/platform/memory.h"
#include "tests/core/io/import_support.h"

#include <fstream>

#ifdef __linux__
#include "core/platform/cores.h"
#include <sys/resource.h>
#include <unistd.h>
#endif

using namespace veloscope;
using namespace veloscope::test;

class LimitsTest : public QObject {
    Q_OBJECT
private slots:
    void refusesWithAnEstimate() {
        requireMemory(2e7, "A small job");
        VERIFY_MENTIONS(errorOf([] { requireMemory(4e14, "Reading atlas.h5ad"); }),
                        "Reading atlas.h5ad needs about 400000 GB");
    }

    void takesTheTightestOfTheMachineAndItsControlGroups() {
        Scratch root;
        QVERIFY(std::isinf(memoryGrantedByLinux(root.path())));
        root.write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 4000 kB\nSwapFree: 1000 kB\n");
        QCOMPARE(memoryGrantedByLinux(root.path()), 5000 * 1024.0);
        root.write("proc/self/cgroup", "0::/jobs/17\n");
        root.write("sys/fs/cgroup/jobs/17/memory.max", "max\n");
        root.write("sys/fs/cgroup/jobs/memory.max", "9000\n");
        root.write("sys/fs/cgroup/jobs/memory.current", "8000\n");
        root.write("sys/fs/cgroup/jobs/memory.stat", "anon 5000\ninactive_file 2000\nactive_file 500\n");
        QCOMPARE(memoryGrantedByLinux(root.path()), 3500.0);
        root.write("proc/self/cgroup", "5:cpu:/\n4:memory:/slurm\n");
        root.write("sys/fs/cgroup/memory/slurm/memory.limit_in_bytes", "700\n");
        root.write("sys/fs/cgroup/memory/slurm/memory.usage_in_bytes", "100\n");
        QCOMPARE(memoryGrantedByLinux(root.path()), 600.0);
    }

    void findsTheTightestQuotaOfCores() {
        Scratch root;
        root.write("proc/self/cgroup", "0::/pods/17\n");
        root.write("sys/fs/cgroup/pods/17/cpu.max", "max 100000\n");
        QVERIFY(std::isinf(coresGrantedByLinux(root.path())));
        root.write("sys/fs/cgroup/pods/cpu.max", "250000 100000\n");
        QCOMPARE(coresGrantedByLinux(root.path()), 2.5);
        root.write("proc/self/cgroup", "6:cpuset:/\n5:cpu,cpuacct:/docker/a\n");
        root.write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
        root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
        QVERIFY(std::isinf(coresGrantedByLinux(root.path())));
        root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
        QCOMPARE(coresGrantedByLinux(root.path()), 0.5);
    }

    void heedsUlimit() {
#ifdef __linux__
        rlimit before{};
        getrlimit(RLIMIT_AS, &before);
        double pagesInUse = 0;
        std::ifstream("/proc/self/statm") >> pagesInUse;
        const rlimit tight{static_cast<rlim_t>(pagesInUse * static_cast<double>(sysconf(_SC_PAGESIZE)) + 1e8),
                           before.rlim_max};
        setrlimit(RLIMIT_AS, &tight);
        const double room = availableMemory();
        setrlimit(RLIMIT_AS, &before);
        VERIFY_NEAR(room, 1e8, 1e7);
#else
        QSKIP("Only Linux tells how much address space is in use.");
#endif
    }
};

VELOSCOPE_TEST(LimitsTest)
#include "limits_test.moc"
