// Takes the manual's pictures of the real window: `veloscope_pictures FOLDER`.

#include "tests/ui/window/driver.h"
#include "ui/panels/dialogs/export_dialog.h"

#include <QApplication>
#include <QDir>

using namespace veloscope;
using namespace veloscope::test;

namespace {

void takePictures(const QDir& folder) {
    Driver user;
    const auto shoot = [&](const QString& name, QWidget* widget) {
        user.wait();
        QTest::qWait(100);
        // Quality 0 is the strongest of the lossless compressions.
        if (!widget->grab().save(folder.filePath(name + ".png"), "png", 0)) {
            throw Error("Cannot write to " + folder.path().toStdString());
        }
    };
    user.window.resize(1366, 768);
    user.click("branching");
    user.wait();
    shoot("window", &user.window);

    user.choose({"View", "Colour by", "All fates"});
    shoot("fates", user.scene(ViewKind::Embedding));
    user.choose({"View", "Colour by", "Clusters"});

    user.choose({"Cells", "Fates", "Fate A", "Show its genes"});
    shoot("genes", user.scene(ViewKind::Phase)->parentWidget()->parentWidget());
    user.bench.advisor.forgetDrivers();

    user.choose({"Cells", "Suggest targets"});
    user.wait();
    user.choose({"Cells", "Suggest taboo"});
    user.wait();
    user.press("Accept");
    shoot("hitting", &user.window);

    user.choose({"View", "Colour by", "Clusters"});
    user.choose({"Cells", "Clear target"});
    user.choose({"File", "Export figure"});
    user.click("phase");
    auto* dialog = dynamic_cast<ExportDialog*>(user.front());
    if (waitUntil([&] { return !dialog->preview().isNull(); })) {
        shoot("export", dialog);
    }
    dialog->reject();

    // Resting types without arrows, beside lineages with their hitting times.
    user.bench.opener.openExample("tissue");
    user.wait();
    user.document.chooseCells(SetRole::Target, user.document.analysis().fates->ends.front().tip);
    user.choose({"View", "Lower panel", "Gene over time"});
    shoot("overview", &user.window);

    user.document.close();
    user.bench.opener.openExample("two-libraries");
    user.wait();
    user.document.setOption("total-counts", "500..");
    user.choose({"View", "Lower panel", "Quality"});
    shoot("quality", user.scene(ViewKind::Quality));
}

} // namespace

int main(int argc, char** argv) {
    const PrivateHome home;
    prepareForWindows();
    const QApplication application(argc, argv);
    applyTheme(Theme::Light);
    try {
        takePictures(QCoreApplication::arguments().value(1, "."));
    } catch (const std::exception& error) {
        qCritical("%s", error.what());
        return 1;
    }
    return 0;
}
