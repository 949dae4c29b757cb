#include "core/paper/lead.h"

#include "core/data/vector_math.h"
#include "core/dynamics/kernel.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

Covariates::Covariates(std::size_t cells) { directions_.emplace_back(cells, 1 / std::sqrt(static_cast<float>(cells))); }

void Covariates::add(std::span<const float> column) {
    const std::vector<float> rest = residual(column);
    if (const float length = std::sqrt(dot(rest, rest)); std::isnormal(length)) {
        addScaled(directions_.emplace_back(rest.size()), 1 / length, rest);
    }
}

std::vector<float> Covariates::residual(std::span<const float> values) const {
    std::vector<float> rest(values.begin(), values.end());
    for (const std::vector<float>& direction : directions_) {
        addScaled(rest, -dot(rest, direction), direction);
    }
    if (dot(rest, rest) <= 1e-8F * dot(values, values)) {
        std::ranges::fill(rest, 0.0F);
    }
    return rest;
}

LeadTest::LeadTest(const Matrix<float>& positions, RegionOrder order)
    : components_(positions.rows()), order_(std::move(order)) {
    std::vector<float> column(positions.rows());
    for (int k = 0; k < positions.columns(); ++k) {
        for (int cell = 0; cell < positions.rows(); ++cell) {
            column[cell] = positions(cell, k);
        }
        components_.add(column);
    }
}

LeadTest::Gene LeadTest::prepare(std::span<const float> spliced, std::span<const float> change) const {
    std::vector<float> level(spliced.begin(), spliced.end());
    addScaled(level, -1, components_.residual(level));
    Gene gene{Covariates(spliced.size()), {}};
    gene.given.add(spliced);
    gene.given.add(level);
    gene.rise = byRegion(gene.given.residual(change));
    return gene;
}

void LeadTest::correlate(const Gene& gene, std::span<const float> unspliced, std::span<double> result) const {
    const std::vector<float> excess = byRegion(gene.given.residual(unspliced));
    int begin = 0;
    for (std::size_t region = 0; region < order_.ends.size(); ++region) {
        const int count = order_.ends[region] - begin;
        result[region] = cosineOf(std::span(excess).subspan(begin, count), std::span(gene.rise).subspan(begin, count));
        begin += count;
    }
    result.back() = cosineOf(excess, gene.rise);
}

std::vector<float> LeadTest::byRegion(std::span<const float> values) const {
    std::vector<float> ordered = pick(values, order_.cells);
    return ordered;
}

} // namespace veloscope
