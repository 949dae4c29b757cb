#pragma once

#include <cstdint>

namespace veloscope {

/// Round, opaque dots of one size.
struct Dots {
    const float* points = nullptr;          ///< x and y of each
    const unsigned char* colours = nullptr; ///< red, green and blue first
    int colourStride = 0;                   ///< 0 gives all the first colour
    int count = 0;
    /// A dot's centre in pixels is (m[0]·x + m[1]·y + m[2], m[3]·x + m[4]·y + m[5]).
    double matrix[6] = {1, 0, 0, 0, 1, 0};
    double radius = 1;
};

/// Pixels at the edge of the image that rasteriseDots() needs free of dots' centres.
int dotMargin(double radius);

/// Paints antialiased dots, the last on top, into premultiplied ARGB pixels that start transparent. Dots
/// centred in the margin or beyond are left out.
void rasteriseDots(const Dots& dots, std::uint32_t* pixels, int width, int height);

} // namespace veloscope
