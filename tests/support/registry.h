#pragma once

#include <QObject>
#include <QTest>

#include <cmath>
#include <filesystem>
#include <memory>

namespace veloscope::test {

using Factory = std::unique_ptr<QObject> (*)();
bool registerTest(const char* sourceFile, Factory factory) noexcept;

/// `PROGRAM [FILE_test [Qt Test arguments]]` runs one file's tests, or all.
int runTests(int argc, char** argv);

std::filesystem::path sourceFolder();
/// A file of the real data, from $VELOSCOPE_DATA or beside the checkout. It may not exist.
std::filesystem::path realData(const std::filesystem::path& name);

} // namespace veloscope::test

/// Ends each test file, before its .moc include.
#define VELOSCOPE_TEST(Class)                                                                                          \
    static const bool registered##Class = veloscope::test::registerTest(                                               \
        __FILE__, []() -> std::unique_ptr<QObject> { return std::make_unique<Class>(); });

#define SKIP_WITHOUT_REAL_DATA()                                                                                       \
    if (!std::filesystem::exists(veloscope::test::realData("pancreas.h5ad"))) {                                        \
        QSKIP("The real data are absent; set VELOSCOPE_DATA to their folder.");                                        \
    }

#define VERIFY_BETWEEN(value, low, high)                                                                               \
    do {                                                                                                               \
        const double checked = (value);                                                                                \
        QVERIFY2(checked >= (low) && checked <= (high),                                                                \
                 qPrintable(QString("%1 is %2, not in [%3, %4]").arg(#value).arg(checked).arg(low).arg(high)));        \
    } while (false)

#define VERIFY_NEAR(value, expected, tolerance)                                                                        \
    VERIFY_BETWEEN(value, (expected) - (tolerance), (expected) + (tolerance))
