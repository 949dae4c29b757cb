#pragma once

#include "core/data/random.h"
#include "core/paper/genes/curve.h"

#include <vector>

namespace veloscope::test {

/// Cells at uniform times on a curve, with Gaussian noise.
struct DrawnGene {
    DrawnGene(const Curve& curve, double noise, int cells, std::uint64_t seed) {
        Random random(seed);
        for (int cell = 0; cell < cells; ++cell) {
            times.push_back(random.uniform(0, curve.duration));
            const Abundance point = curve.at(times.back());
            unspliced.push_back(static_cast<float>(point.unspliced + noise * random.normal()));
            spliced.push_back(static_cast<float>(point.spliced + noise * random.normal()));
        }
    }

    std::vector<double> times;
    std::vector<float> unspliced;
    std::vector<float> spliced;
};

} // namespace veloscope::test
