#include "core/paper/genes/bins.h"

#include <algorithm>

namespace veloscope {

GeneValues::GeneValues(std::span<const float> observedU, std::span<const float> observedS, double rootOffset)
    : unspliced(stabilised(observedU, rootOffset)), spliced(stabilised(observedS, rootOffset)), rootOffset(rootOffset),
      lowest{unspliced[0], spliced[0]}, highest(lowest) {
    Abundance sum;
    Abundance squares;
    double products = 0;
    for (int cell = 0; cell < cellCount(); ++cell) {
        const double u = unspliced[cell];
        const double s = spliced[cell];
        lowest = {std::min(lowest.unspliced, u), std::min(lowest.spliced, s)};
        highest = {std::max(highest.unspliced, u), std::max(highest.spliced, s)};
        sum = {sum.unspliced + u, sum.spliced + s};
        squares = {squares.unspliced + u * u, squares.spliced + s * s};
        products += u * s;
        cellsWithBoth += static_cast<int>(observedU[cell] != 0) * static_cast<int>(observedS[cell] != 0);
    }
    const double n = cellCount();
    mean = {sum.unspliced / n, sum.spliced / n};
    variance = {(squares.unspliced - sum.unspliced * sum.unspliced / n) / n,
                (squares.spliced - sum.spliced * sum.spliced / n) / n};
    if (variance.unspliced > 0 && variance.spliced > 0) {
        correlation =
            (products - sum.unspliced * sum.spliced / n) / n / std::sqrt(variance.unspliced * variance.spliced);
    }
}

Bins binCells(const GeneValues& values, Abundance width) {
    constexpr double mostSteps = 1000;
    const Abundance range = values.range();
    const auto perU = static_cast<float>(std::min(1 / width.unspliced, mostSteps / range.unspliced));
    const auto perS = static_cast<float>(std::min(1 / width.spliced, mostSteps / range.spliced));
    const auto lowU = static_cast<float>(values.lowest.unspliced);
    const auto lowS = static_cast<float>(values.lowest.spliced);
    const int rows = static_cast<int>(range.unspliced * perU) + 2;
    const int columns = static_cast<int>(range.spliced * perS) + 2;

    Bins bins;
    bins.binOfCell.resize(values.cellCount());
    for (int cell = 0; cell < values.cellCount(); ++cell) {
        bins.binOfCell[cell] = static_cast<int>((values.unspliced[cell] - lowU) * perU) * columns +
                               static_cast<int>((values.spliced[cell] - lowS) * perS);
    }

    struct Sums {
        double u = 0;
        double s = 0;
        double cells = 0;
    };
    std::vector<Sums> sums;
    std::vector<std::int32_t> binOfRectangle(static_cast<std::size_t>(rows) * columns, -1);
    Abundance squares;
    for (int cell = 0; cell < values.cellCount(); ++cell) {
        std::int32_t& bin = binOfRectangle[bins.binOfCell[cell]];
        if (bin < 0) {
            bin = static_cast<std::int32_t>(sums.size());
            sums.emplace_back();
        }
        bins.binOfCell[cell] = bin;
        const double u = values.unspliced[cell];
        const double s = values.spliced[cell];
        sums[bin] = {sums[bin].u + u, sums[bin].s + s, sums[bin].cells + 1};
        squares = {squares.unspliced + u * u, squares.spliced + s * s};
    }
    for (const Sums& sum : sums) {
        bins.unspliced.push_back(static_cast<float>(sum.u / sum.cells));
        bins.spliced.push_back(static_cast<float>(sum.s / sum.cells));
        bins.cells.push_back(static_cast<float>(sum.cells));
        squares = {squares.unspliced - sum.u * sum.u / sum.cells, squares.spliced - sum.s * sum.s / sum.cells};
    }
    bins.lostVariance = {std::max(0.0, squares.unspliced / values.cellCount()),
                         std::max(0.0, squares.spliced / values.cellCount())};
    return bins;
}

} // namespace veloscope
