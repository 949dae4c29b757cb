#include "ui/panels/parts/theme.h"

#include "ui/panels/parts/outlined_style.h"
#include "ui/scenes/parts/tints.h"

#include <QApplication>
#include <QFile>
#include <QIconEngine>
#include <QPainter>
#include <QProcess>
#include <QSettings>
#include <QSvgRenderer>
#include <QToolTip>

namespace veloscope {
namespace {

constexpr auto themeKey = "theme";

bool isDark(const QPalette& palette) { return palette.window().color().lightness() < 128; }

/// Qt 6.4 takes its palette from KDE, but not from GNOME and its kin, which are asked here.
bool desktopPrefersDark() {
    if (isDark(QApplication::palette()) || qEnvironmentVariable("GTK_THEME").contains("dark", Qt::CaseInsensitive)) {
        return true;
    }
    QProcess settings;
    settings.start("gsettings", {"list-recursively", "org.gnome.desktop.interface"});
    if (!settings.waitForFinished(500)) {
        return false;
    }
    return std::ranges::any_of(settings.readAllStandardOutput().toLower().split('\n'), [](const QByteArray& line) {
        return (line.contains(" color-scheme ") || line.contains(" gtk-theme ")) && line.contains("dark");
    });
}

QPalette makePalette(bool dark) {
    const QColor window(dark ? 0x25282d : 0xf3f4f6);
    const QColor base(dark ? 0x1a1c20 : 0xffffff);
    const QColor text(dark ? 0xe4e7eb : 0x1e252e);
    const QColor accent(dark ? 0x62aef0 : 0x1668b4);
    QPalette palette(dark ? QColor(0x33373e) : QColor(0xfbfbfc), window);
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, text);
        palette.setColor(QPalette::Disabled, role, mixed(window, text, 0.38));
    }
    palette.setColor(QPalette::Base, base);
    palette.setColor(QPalette::ToolTipBase, base);
    palette.setColor(QPalette::AlternateBase, mixed(base, window, 0.5));
    palette.setColor(QPalette::PlaceholderText, mixed(window, text, 0.68));
    palette.setColor(QPalette::Highlight, accent);
    palette.setColor(QPalette::HighlightedText, base);
    palette.setColor(QPalette::Link, accent);
    return palette;
}

QString styleSheetFor(const QPalette& palette) {
    const QColor window = palette.window().color();
    const QColor base = palette.base().color();
    const QColor text = palette.text().color();
    const QColor accent = colourOf(Tone::Accent);
    const std::initializer_list<std::pair<const char*, QColor>> colours{
        {"window", window},
        {"base", base},
        {"text", text},
        {"button", palette.button().color()},
        {"muted", colourOf(Tone::Muted)},
        {"faint", mixed(window, text, 0.38)},
        {"line", mixed(window, text, 0.13)},
        {"edge", mixed(window, text, 0.24)},
        {"hover", mixed(window, text, 0.07)},
        {"accent", accent},
        {"pressed", mixed(accent, text, 0.25)},
        {"chosen", mixed(base, accent, 0.2)},
        {"hint", mixed(base, accent, 0.09)},
        {"warning", mixed(base, colourOf(Tone::Warning), 0.15)},
        {"bad", mixed(base, colourOf(Tone::Bad), 0.14)},
    };
    QFile file(":/resources/style.qss");
    QString sheet = file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
    for (const auto& [name, colour] : colours) {
        sheet.replace(QString("@") + name, colour.name());
    }
    return sheet;
}

class TintedIcon : public QIconEngine {
public:
    TintedIcon(const QString& name, Tone tone) : tone_(tone) {
        QFile file(":/resources/icons/" + name + ".svg");
        svg_ = file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
    }

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override {
        const QColor colour = mode == QIcon::Disabled
                                  ? QApplication::palette().color(QPalette::Disabled, QPalette::Text)
                                  : colourOf(tone_);
        QSvgRenderer renderer(QByteArray(svg_).replace("currentColor", colour.name().toLatin1()));
        renderer.setAspectRatioMode(Qt::KeepAspectRatio);
        renderer.render(painter, rect);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap pixmap(size);
        pixmap.fill(Qt::transparent);
        QPainter painter(&pixmap);
        paint(&painter, pixmap.rect(), mode, state);
        painter.end();
        return pixmap;
    }

    [[nodiscard]] QIconEngine* clone() const override { return new TintedIcon(*this); }

private:
    QByteArray svg_;
    Tone tone_;
};

} // namespace

void applyTheme(Theme theme) {
    // The desktop's palette can be read only before ours replaces it.
    constexpr auto desktopIsDark = "desktopIsDark";
    if (!qApp->property(desktopIsDark).isValid()) {
        qApp->setProperty(desktopIsDark, desktopPrefersDark());
        QApplication::setStyle(newOutlinedStyle());
    }
    const bool dark = theme == Theme::Desktop ? qApp->property(desktopIsDark).toBool() : theme == Theme::Dark;
    const QPalette palette = makePalette(dark);
    QApplication::setPalette(palette);
    QToolTip::setPalette(palette);
    qApp->setStyleSheet(styleSheetFor(palette));
}

Theme storedTheme() { return static_cast<Theme>(std::clamp(QSettings().value(themeKey).toInt(), 0, 2)); }

void storeTheme(Theme theme) { QSettings().setValue(themeKey, static_cast<int>(theme)); }

QColor colourOf(Tone tone) {
    const QPalette palette = QApplication::palette();
    const bool dark = isDark(palette);
    switch (tone) {
    case Tone::Muted:
        return palette.placeholderText().color();
    case Tone::Accent:
        return palette.link().color();
    case Tone::Good:
        return dark ? 0x4cc9a0 : 0x00805d;
    case Tone::Warning:
        return dark ? 0xf0b840 : 0xc07f00;
    case Tone::Bad:
        return dark ? 0xff8a5c : 0xc4400c;
    default:
        return palette.text().color();
    }
}

QIcon themedIcon(const QString& name, Tone tone) { return QIcon(new TintedIcon(name, tone)); }

QIcon applicationIcon() {
    // Window managers take pixmaps of fixed sizes.
    QIcon icon;
    for (const int size : {32, 64, 128}) {
        icon.addPixmap(TintedIcon("veloscope", Tone::Plain).pixmap({size, size}, QIcon::Normal, QIcon::Off));
    }
    return icon;
}

} // namespace veloscope
