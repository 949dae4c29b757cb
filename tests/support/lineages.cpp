#include "tests/support/lineages.h"

#include "core/data/random.h"
#include "core/paper/genes/curve.h"
#include "core/simulate/examples.h"

#include <algorithm>
#include <cmath>

namespace veloscope::test {
namespace {

constexpr double duration = 16;
constexpr int ticks = 200;
constexpr int everyPath = -1;

/// A gene that is on from `onset` to `offset`, in shares of the duration.
struct Pulse {
    double onset = 0;
    double offset = 0;
    int path = everyPath;
};

Pulse drawPulse(Shape shape, int gene, Random& random) {
    const double length = random.uniform(0.2, 0.5);
    const double onset = random.uniform(shape == Shape::Cycle ? 0 : -0.4, shape == Shape::Cycle ? 1 : 0.9);
    Pulse pulse{onset, onset + length};
    if (shape == Shape::Islands) {
        pulse.path = gene % 2;
    } else if (shape == Shape::Merging && pulse.offset < 0.45) {
        pulse = {onset < -0.1 ? -1 : onset, pulse.offset + 0.1, gene % 2};
    } else if (shape == Shape::ThreeFates && onset > 0.45) {
        pulse.path = gene % 3;
    }
    return pulse;
}

/// Expected counts at each tick. The round before time 0 lets a cycle settle.
std::vector<Abundance> follow(const Pulse& pulse, int path, bool periodic, double gamma) {
    std::vector<Abundance> levels;
    Abundance level;
    for (int tick = -ticks; tick < ticks; ++tick) {
        const double time = static_cast<double>(tick) / ticks;
        const double age = periodic ? std::fmod(time + 2 - pulse.onset, 1) : time - pulse.onset;
        const bool on = age >= 0 && age < pulse.offset - pulse.onset && (pulse.path == everyPath || pulse.path == path);
        level = advance(level, on ? 1 : 0.03, 1, gamma, duration / ticks);
        if (tick >= 0) {
            levels.push_back(level);
        }
    }
    return levels;
}

void appendPoisson(Counts& layer, int gene, double mean, Random& random) {
    int count = 0;
    double rest = mean + std::log(1 - random.uniform());
    for (; rest > 0; ++count) {
        rest += std::log(1 - random.uniform());
    }
    if (count > 0) {
        layer.append(gene, static_cast<float>(count));
    }
}

} // namespace

Dataset simulateLineages(Shape shape, int cells, int genes, std::uint64_t seed) {
    Random random(seed);
    Dataset data;
    data.unspliced.columns = data.spliced.columns = genes;
    std::vector<std::array<std::vector<Abundance>, 3>> levels(genes);
    std::vector<double> sizes;
    for (int gene = 0; gene < genes; ++gene) {
        data.geneNames.push_back("gene" + std::to_string(gene));
        const Pulse pulse = drawPulse(shape, gene, random);
        const double gamma = 0.5 * std::exp(0.3 * random.normal());
        sizes.push_back(1.5 * std::exp(0.8 * random.normal()));
        for (int path = 0; path < 3; ++path) {
            levels[gene][path] = follow(pulse, path, shape == Shape::Cycle, gamma);
        }
    }
    std::vector<double> times;
    std::vector<std::string> paths;
    for (int cell = 0; cell < cells; ++cell) {
        data.cellNames.push_back("cell" + std::to_string(cell));
        const int tick = random.below(ticks);
        const int path = shape == Shape::Cycle ? 0 : shape == Shape::ThreeFates ? random.below(7) / 3 : random.below(2);
        times.push_back(static_cast<double>(tick) / ticks);
        paths.push_back(std::to_string(path));
        for (int gene = 0; gene < genes; ++gene) {
            appendPoisson(data.unspliced, gene, 0.4 * sizes[gene] * levels[gene][path][tick].unspliced, random);
            appendPoisson(data.spliced, gene, sizes[gene] * levels[gene][path][tick].spliced, random);
        }
        data.unspliced.endRow();
        data.spliced.endRow();
    }
    data.cellColumns = {realColumn("true_time", times), categoricalColumn("clusters", paths)};
    return data;
}

Dataset lineWithStrays() {
    Dataset data = simulateExample("smooth-line", {700, 300, 1}, {});
    std::vector<std::string> clusters(data.cellCount(), "Lineage");
    for (const int cell : {10, 200, 450}) {
        clusters[cell] = "Strays";
        for (auto k = data.spliced.offsets[cell]; k < data.spliced.offsets[cell + 1]; ++k) {
            data.spliced.values[k] = data.spliced.indices[k] % 4 == 0 ? 40 : 1;
        }
    }
    data.cellColumns = {categoricalColumn("clusters", clusters)};
    return data;
}

} // namespace veloscope::test
