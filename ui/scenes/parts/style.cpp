#include "ui/scenes/parts/style.h"

#include <algorithm>

namespace veloscope {
namespace {

/// Evenly spaced stops. The first four are Matplotlib's maps of those names, which are CC0.
struct ColourMap {
    const char* name;
    std::array<Rgb, 9> stops;
};

constexpr std::array<ColourMap, 5> sequentialMaps{{
    {"viridis", {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}},
    {"plasma", {0x0d0887, 0x4c02a1, 0x7e03a8, 0xaa2395, 0xcc4778, 0xe66c5c, 0xf89540, 0xfdc527, 0xf0f921}},
    {"magma", {0x000004, 0x1d1147, 0x51127c, 0x832681, 0xb73779, 0xe75263, 0xfc8961, 0xfec488, 0xfcfdbf}},
    {"cividis", {0x00224e, 0x1a386f, 0x434e6c, 0x61656f, 0x7d7c78, 0x9b9476, 0xbcae6c, 0xdec958, 0xfee838}},
    {"blues", {0xdde8f3, 0xc0d7ec, 0x9fc5e3, 0x78afd8, 0x5397ca, 0x347db9, 0x1e62a3, 0x114886, 0x0a2f63}},
}};

// Zero is close to the background in both, so that it recedes.
constexpr ColourMap divergingOnLight{
    "", {0x1a4f9c, 0x3b7dc0, 0x78aed8, 0xb7d2e6, 0xe2e0de, 0xf3c3a8, 0xe8916d, 0xcf5540, 0xa31a28}};
constexpr ColourMap divergingOnDark{
    "", {0xa5dcff, 0x66b4f0, 0x438ac8, 0x466888, 0x55565a, 0x8d5f4e, 0xc87146, 0xf09556, 0xffc48c}};

const ColourMap& mapFor(const Colouring& colouring, const Style& style) {
    if (colouring.scale == Colouring::Scale::Diverging) {
        return style.dark() ? divergingOnDark : divergingOnLight;
    }
    const auto found =
        std::ranges::find_if(sequentialMaps, [&](const ColourMap& map) { return style.colourMap == map.name; });
    return found == sequentialMaps.end() ? sequentialMaps[0] : *found;
}

} // namespace

Rgba toRgba(const QColor& colour) {
    return {static_cast<unsigned char>(colour.red()), static_cast<unsigned char>(colour.green()),
            static_cast<unsigned char>(colour.blue()), 255};
}

QColor Style::tone(double share) const { return mixed(background, ink, share); }

QStringList sequentialMapNames() {
    QStringList names;
    for (const ColourMap& map : sequentialMaps) {
        names << map.name;
    }
    return names;
}

std::vector<Rgba> shadeColours(const Colouring& colouring, const Style& style) {
    const std::array<Rgb, 9>& stops = mapFor(colouring, style).stops;
    // The darkest end of a map would be lost on a dark background.
    const double start = style.dark() && colouring.scale == Colouring::Scale::Sequential ? 0.12 : 0;
    std::vector<Rgba> colours;
    const auto add = [&](const QColor& colour) {
        colours.push_back(toRgba(mixed(colour, style.background, style.paleness)));
    };
    for (int step = 0; step < Colouring::scaleSteps; ++step) {
        const double place = (start + (1 - start) * step / (Colouring::scaleSteps - 1)) * (stops.size() - 1);
        const int stop = std::min<int>(static_cast<int>(place), stops.size() - 2);
        add(mixed(stops[stop], stops[stop + 1], place - stop));
    }
    for (const Swatch& swatch : colouring.swatches) {
        add(swatch.colour);
    }
    return colours;
}

} // namespace veloscope
