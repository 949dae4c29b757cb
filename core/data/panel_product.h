// For Highway's sources, which include it again for each instruction set. So it has no guard.

#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace veloscope::HWY_NAMESPACE {

/// Adds four rows of `depth` numbers times a panel that is two vectors wide to `left0` and `right0`, with all eight
/// sums in registers. Then it calls keep(row, half, sum) for each.
template <class Tag, class Vector, class Keep>
HWY_INLINE void multiplyPanel(Tag d, std::array<const float*, 4> rows, std::ptrdiff_t rowStep, std::ptrdiff_t depth,
                              const float* panel, std::size_t panelStep, Vector left0, Vector right0,
                              const Keep& keep) {
    namespace hn = hwy::HWY_NAMESPACE;
    Vector left1 = left0, left2 = left0, left3 = left0;
    Vector right1 = right0, right2 = right0, right3 = right0;
    for (std::ptrdiff_t k = 0, at = 0; k < depth; ++k, at += rowStep, panel += panelStep) {
        const Vector left = hn::LoadU(d, panel);
        const Vector right = hn::LoadU(d, panel + hn::Lanes(d));
        left0 = hn::MulAdd(hn::Set(d, rows[0][at]), left, left0);
        right0 = hn::MulAdd(hn::Set(d, rows[0][at]), right, right0);
        left1 = hn::MulAdd(hn::Set(d, rows[1][at]), left, left1);
        right1 = hn::MulAdd(hn::Set(d, rows[1][at]), right, right1);
        left2 = hn::MulAdd(hn::Set(d, rows[2][at]), left, left2);
        right2 = hn::MulAdd(hn::Set(d, rows[2][at]), right, right2);
        left3 = hn::MulAdd(hn::Set(d, rows[3][at]), left, left3);
        right3 = hn::MulAdd(hn::Set(d, rows[3][at]), right, right3);
    }
    keep(0, 0, left0);
    keep(0, 1, right0);
    keep(1, 0, left1);
    keep(1, 1, right1);
    keep(2, 0, left2);
    keep(2, 1, right2);
    keep(3, 0, left3);
    keep(3, 1, right3);
}

} // namespace veloscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
