#include "tests/ui/window/driver.h"

#include <QApplication>

int main(int argc, char** argv) {
    const veloscope::test::PrivateHome home;
    veloscope::test::prepareForWindows();
    const QApplication application(argc, argv);
    veloscope::applyTheme(veloscope::Theme::Light);
    return veloscope::test::runTests(argc, argv);
}
