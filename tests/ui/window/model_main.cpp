#include "tests/ui/window/fixtures.h"

int main(int argc, char** argv) {
    const veloscope::test::PrivateHome home;
    const QCoreApplication application(argc, argv);
    return veloscope::test::runTests(argc, argv);
}
