#include "core/data/random.h"
#include "core/data/statistics.h"
#include "core/data/vector_math.h"
#include "ui/model/content/fate_content.h"
#include "ui/model/content/numbers.h"
#include "ui/model/content/wording.h"

#include <numbers>

namespace veloscope {
namespace {

/// Round the circle, each end is followed by the one that it shares most cells with.
std::vector<int> endOrder(const Matrix<float>& chances) {
    constexpr int sampledCells = 20'000;
    const Matrix<float> sample = selectRows(chances, Random(0).sample(chances.rows(), sampledCells));
    const Matrix<float> shared = product(viewOf(sample).transposed(), viewOf(sample));
    std::vector<int> order = allIndices(chances.columns());
    for (auto last = order.begin(); last + 2 < order.end(); ++last) {
        std::iter_swap(
            last + 1, std::ranges::max_element(last + 1, order.end(), {}, [&](int end) { return shared(*last, end); }));
    }
    return order;
}

FateCircle circleOf(const Content& content) {
    const Matrix<float>& chances = content.project.analysis.fates->probabilities;
    const int count = chances.columns();
    FateCircle circle;
    circle.fates = content.project.analysis.fates;
    circle.ends.resize(count);
    for (int place = 0; const int end : endOrder(chances)) {
        const float angle = std::numbers::pi_v<float> * (2 * place++ + 1) / count;
        circle.ends[end] = {std::sin(angle), count == 2 ? 1 : std::cos(angle)};
    }
    for (int cell = 0; cell < chances.rows(); ++cell) {
        Point place;
        for (int end = 0; end < count; ++end) {
            place = place + circle.ends[end] * chances(cell, end);
        }
        place.y = count == 2 ? 2 * static_cast<float>(content.project.analysis.latent->times[cell]) - 1 : place.y;
        circle.ofCell.push_back(std::ranges::max(chances.row(cell)) > 0 ? place : Point{NAN, NAN});
    }
    circle.shuffled = pick(circle.ofCell, *content.drawOrder);
    return circle;
}

ViewPart prepareCircle(const Content& content, const Content& previous, const Progress& /*progress*/) {
    const auto& fates = content.project.analysis.fates;
    if (!fates || fates->ends.size() < 2) {
        return nothingToDraw(!fates                ? "The fates appear here once the walk is built."
                             : fates->ends.empty() ? "No lineage ends here: the cells rest, cycle or show no "
                                                     "direction. Right-click a cluster to make it an end."
                                                   : "All lineages end in " + toQt(fates->ends.front().name) +
                                                         ", so there is no choice of fate to show.");
    }
    return fates == previous.project.analysis.fates && content.drawOrder == previous.drawOrder
               ? previous.of(ViewKind::Fates)
               : std::make_shared<const FateCircle>(circleOf(content));
}

QString ofFates(const Content& content) {
    const Analysis& analysis = content.project.analysis;
    const std::vector<EndRegion>& ends = analysis.fates->ends;
    const auto chances = tabulate<double>(ends.size(), [&](int end) {
        return mean(
            mapped<double>(analysis.latent->roots, [&](int root) { return analysis.fates->probabilities(root, end); }));
    });
    std::vector<int> order = allIndices(ends.size());
    std::ranges::stable_sort(order, std::greater(), [&](int end) { return chances[end]; });
    constexpr std::size_t mostNamed = 5;
    order.resize(std::min(order.size(), mostNamed));
    const auto shares =
        mapped<QString, QList>(order, [&](int end) { return toQt(ends[end].name) + ' ' + percent(chances[end]); });
    return "The nearer a cell is to an end, the likelier that fate; you can lasso here too. From the start: " +
           shares.join(", ") +
           (ends.size() > order.size() ? ", and " + counted(ends.size() - order.size(), "other") : "") + '.';
}

} // namespace

ViewRecipe recipeOf(RecipeTag<ViewKind::Fates>) { return {ofFates, prepareCircle}; }

} // namespace veloscope
