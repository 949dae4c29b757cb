#pragma once

#include <QColor>
#include <QIcon>

#include <cstdint>

namespace veloscope {

enum class Theme : std::uint8_t { Desktop, Light, Dark };
enum class Tone : std::uint8_t { Plain, Muted, Accent, Good, Warning, Bad };

/// Sets the application's style, palette and style sheet.
void applyTheme(Theme theme);
Theme storedTheme();
void storeTheme(Theme theme);

/// In the current palette.
QColor colourOf(Tone tone);

/// One of resources/icons, which follows the palette and is sharp at any scale.
QIcon themedIcon(const QString& name, Tone tone = Tone::Plain);
QIcon applicationIcon();

} // namespace veloscope
