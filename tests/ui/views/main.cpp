#include "tests/support/registry.h"

#include <QApplication>

int main(int argc, char** argv) {
    // The views must work without a display.
    qputenv("QT_QPA_PLATFORM", "offscreen");
    const QApplication application(argc, argv);
    return veloscope::test::runTests(argc, argv);
}
