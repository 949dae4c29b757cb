#include "ui/canvas/dot_raster.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

namespace veloscope {
namespace {

/// Places of a centre within its pixel, along each axis.
constexpr int phases = 4;

struct StampPixel {
    std::int32_t offset;    ///< from the pixel that holds the centre
    std::uint32_t coverage; ///< 0 to 256
};

std::vector<StampPixel> stampFor(double radius, double centreX, double centreY, int width) {
    const int reach = dotMargin(radius) - 1;
    std::vector<StampPixel> stamp;
    for (int y = -reach; y <= reach; ++y) {
        for (int x = -reach; x <= reach; ++x) {
            const double distance = std::hypot(x + 0.5 - centreX, y + 0.5 - centreY);
            const double coverage = std::min(radius + 0.5 - distance, std::min(1.0, 2 * radius));
            if (coverage > 0.04) {
                stamp.push_back({y * width + x, static_cast<std::uint32_t>(std::lround(256 * coverage))});
            }
        }
    }
    return stamp;
}

/// A dot that is to be painted.
struct Spot {
    std::uint32_t centre; ///< the pixel
    std::uint32_t phase;
    std::ptrdiff_t dot;
};

/// Under what is there already.
void stampDot(const std::vector<StampPixel>& stamp, const unsigned char* colour, std::uint32_t* centre) {
    const std::uint32_t redBlue = static_cast<std::uint32_t>(colour[0]) << 16U | colour[2];
    const std::uint32_t alphaGreen = 0xff0000U | colour[1];
    for (const StampPixel part : stamp) {
        std::uint32_t& pixel = centre[part.offset];
        const std::uint32_t weight = (256 - (pixel >> 24U)) * part.coverage >> 8U;
        pixel += (redBlue * weight >> 8U & 0x00ff00ffU) | (alphaGreen * weight & 0xff00ff00U);
    }
}

} // namespace

int dotMargin(double radius) { return static_cast<int>(std::ceil(radius + 0.5)) + 1; }

void rasteriseDots(const Dots& dots, std::uint32_t* pixels, int width, int height) {
    std::vector<std::vector<StampPixel>> stamps;
    for (int y = 0; y < phases; ++y) {
        for (int x = 0; x < phases; ++x) {
            stamps.push_back(stampFor(dots.radius, (x + 0.5) / phases, (y + 0.5) / phases, width));
        }
    }
    // Dots go on from the top one down. A dot is then hidden if an earlier one had the same place, which in
    // a large cloud is true of most; one bit for each place knows that.
    const bool crowded = dots.count > width * height / 4;
    std::vector<std::uint16_t> taken(crowded ? static_cast<std::size_t>(width) * height : 0);
    const int margin = dotMargin(dots.radius);
    const double* m = dots.matrix;

    // Dots land at random, so the time goes in waiting for memory. In batches the waits overlap.
    std::array<Spot, 128> batch{};
    for (std::ptrdiff_t i = dots.count - 1; i >= 0;) {
        std::size_t count = 0;
        for (; i >= 0 && count < batch.size(); --i) {
            const double x = m[0] * dots.points[2 * i] + m[1] * dots.points[2 * i + 1] + m[2];
            const double y = m[3] * dots.points[2 * i] + m[4] * dots.points[2 * i + 1] + m[5];
            if (x >= margin && y >= margin && x < width - margin && y < height - margin) {
                const auto fineX = static_cast<unsigned>(x * phases);
                const auto fineY = static_cast<unsigned>(y * phases);
                batch[count++] = {fineY / phases * width + fineX / phases, fineY % phases * phases + fineX % phases, i};
            }
        }
        if (crowded) {
            std::size_t kept = 0;
            for (const Spot spot : std::span(batch).first(count)) {
                batch[kept] = spot;
                kept += ~taken[spot.centre] >> spot.phase & 1U;
                taken[spot.centre] |= 1U << spot.phase;
            }
            count = kept;
        }
        for (const Spot& spot : std::span(batch).first(count)) {
            for (const int row : {-width, 0, width}) {
                hwy::Prefetch(pixels + spot.centre + row);
            }
        }
        for (const Spot& spot : std::span(batch).first(count)) {
            stampDot(stamps[spot.phase], dots.colours + spot.dot * dots.colourStride, pixels + spot.centre);
        }
    }
}

} // namespace veloscope
