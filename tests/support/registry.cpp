#include "tests/support/registry.h"

#include <map>
#include <string>

namespace veloscope::test {
namespace {

std::map<std::string, Factory>& factories() {
    static std::map<std::string, Factory> registered;
    return registered;
}

} // namespace

bool registerTest(const char* sourceFile, Factory factory) noexcept {
    return factories().emplace(std::filesystem::path(sourceFile).stem().string(), factory).second;
}

int runTests(int argc, char** argv) {
    if (argc > 1) {
        const auto found = factories().find(argv[1]);
        if (found == factories().end()) {
            qCritical("No test file is called %s.", argv[1]);
            return 2;
        }
        return QTest::qExec(found->second().get(), argc - 1, argv + 1);
    }
    int failures = 0;
    for (const auto& [name, factory] : factories()) {
        failures += QTest::qExec(factory().get(), argc, argv);
    }
    return failures > 0 ? 1 : 0;
}

std::filesystem::path sourceFolder() { return VELOSCOPE_SOURCE_DIR; }

std::filesystem::path realData(const std::filesystem::path& name) {
    const std::filesystem::path chosen = qEnvironmentVariable("VELOSCOPE_DATA").toStdString();
    return (chosen.empty() ? sourceFolder().parent_path() / "shared" / "data" : chosen) / name;
}

} // namespace veloscope::test
