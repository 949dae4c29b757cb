#include "core/project/methods_text.h"
#include "ui/panels/menus/menus.h"
#include "ui/panels/parts/widgets.h"

#include <QDialog>
#include <QMessageBox>
#include <QTextBlock>
#include <QTextBrowser>

namespace veloscope {
namespace {

constexpr int manualWidth = 800;

/// Shows the manual that is compiled in, so it needs no network.
class ManualBrowser : public QTextBrowser {
public:
    ManualBrowser() {
        setOpenExternalLinks(true);
        document()->setDocumentMargin(20);
        connect(this, &QTextBrowser::sourceChanged, this, [this] { spaceOut(); });
    }

    QVariant loadResource(int type, const QUrl& name) override {
        if (type != QTextDocument::ImageResource) {
            return QTextBrowser::loadResource(type, name);
        }
        QImage image(":/docs/images/" + name.fileName());
        if (!image.isNull()) {
            const int width = std::min(image.width(), manualWidth);
            image = image.scaledToWidth(qRound(width * devicePixelRatioF()), Qt::SmoothTransformation);
            image.setDevicePixelRatio(devicePixelRatioF());
        }
        return image;
    }

private:
    /// Qt sets Markdown's headings without any room above them.
    void spaceOut() {
        for (QTextBlock block = document()->begin().next(); block.isValid(); block = block.next()) {
            if (QTextBlockFormat format = block.blockFormat(); format.headingLevel() > 0) {
                format.setTopMargin(22);
                format.setBottomMargin(6);
                QTextCursor(block).setBlockFormat(format);
            }
        }
    }
};

void openTutorial(QWidget* parent) {
    auto* dialog = parent->findChild<QDialog*>("tutorial");
    if (dialog == nullptr) {
        dialog = new QDialog(parent);
        dialog->setObjectName("tutorial");
        dialog->setWindowTitle("Veloscope tutorial");
        dialog->setAttribute(Qt::WA_DeleteOnClose);
        auto* browser = new ManualBrowser;
        QPushButton* back = pushButton("&Back", [browser] { browser->backward(); });
        back->setEnabled(false);
        QObject::connect(browser, &QTextBrowser::backwardAvailable, back, &QWidget::setEnabled);
        browser->setSource(QUrl("qrc:/docs/tutorial.md"));
        auto* layout = new QVBoxLayout(dialog);
        layout->addWidget(browser);
        layout->addLayout(rowOf({back, nullptr, pushButton("Close", [dialog] { dialog->close(); })}));
        dialog->resize(manualWidth + 90, 660);
    }
    dialog->show();
    dialog->raise();
}

void openAbout(QWidget* parent) {
    auto* box = new QMessageBox(parent);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->setWindowTitle("About Veloscope");
    box->setIconPixmap(themedIcon("veloscope").pixmap(QSize(64, 64), parent->devicePixelRatioF()));
    box->setText(QString("<h3>Veloscope %1</h3><p>RNA velocity with error bars.</p>"
                         "<p>If you use it, please cite the method:<br>Li, Wang, Yang and Zhou, <i>On the Mathematics "
                         "of RNA Velocity II: Algorithmic Aspects</i>, "
                         "<a href='https://arxiv.org/abs/2306.05707'>arXiv:2306.05707</a>.</p>"
                         "<p>The source is under the BSD 3-Clause licence. The program links igraph, so it is "
                         "distributed under the terms of the GNU GPL. Built with Qt and VTK.</p>")
                     .arg(toQt(programVersion())));
    box->setTextInteractionFlags(Qt::TextBrowserInteraction);
    box->open();
}

} // namespace

void addHelpCommands(Commands& commands, QMenu* menu) {
    commands.add(menu, {"tutorial", "&Tutorial", [&] { openTutorial(commands.window); }, {}, {"F1"}});
    commands.add(menu, {"about", "&About Veloscope", [&] { openAbout(commands.window); }});
}

} // namespace veloscope
