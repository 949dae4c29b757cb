#include "ui/scenes/parts/legend.h"

#include "ui/model/content/numbers.h"
#include "ui/scenes/parts/ticks.h"

#include <algorithm>
#include <numeric>

namespace veloscope {
namespace {

// In ems.
constexpr double barWidth = 13;
constexpr double columnGap = 0.9;
constexpr double narrowestColumn = 9.5;
constexpr double widestColumn = 17;

double total(const std::vector<double>& widths) { return std::accumulate(widths.begin(), widths.end(), 0.0); }

} // namespace

void Legend::add(const Colouring& colouring) {
    constexpr std::size_t mostEntries = 120;
    if (colouring.scale != Colouring::Scale::None) {
        scale_ = &colouring;
    }
    // "0, 1, 2" does not say what it counts.
    if (colouring.isCategorical() && isNumberLike(QString::fromStdString(colouring.swatches[0].label))) {
        entries_.push_back({LegendEntry::Glyph::Heading, QString::fromStdString(colouring.title)});
    }
    for (int i = 0; i < std::ssize(colouring.swatches); ++i) {
        const Swatch& swatch = colouring.swatches[i];
        if (swatch.cells == 0 || swatch.role > Swatch::Role::State) {
            continue;
        }
        if (entries_.size() >= mostEntries) {
            ++omitted_;
            continue;
        }
        const bool category = swatch.role == Swatch::Role::Category;
        add({.label = QString::fromStdString(swatch.label) + (category ? "" : " (" + formatCount(swatch.cells) + ")"),
             .filling = mixed(swatch.colour, style_.background, style_.paleness),
             .stroke = {swatch.colour, style_.paleness > 0 ? 0.16 * style_.em : 0},
             .swatch = category ? i : -1});
    }
}

void Legend::add(LegendEntry entry) {
    onlyDots_ = onlyDots_ && entry.glyph == LegendEntry::Glyph::Dot;
    entries_.push_back(std::move(entry));
}

double Legend::barHeight(double width) const {
    if (scale_ == nullptr) {
        return 0;
    }
    const qsizetype rows = sketch_.wrapped(QString::fromStdString(scale_->title), width, lettering()).size();
    return rows * lettering().lineHeight() + 2.4 * style_.em;
}

double Legend::barWidthBelow(const QRectF& area) const {
    return scale_ == nullptr ? 0 : std::min((barWidth + 2) * style_.em, area.width() * (entries_.empty() ? 1 : 0.45));
}

/// Fills column after column. Columns that are too wide are narrowed, and those that still do not fit dropped.
Legend::Table Legend::tableWithRows(int rows, double width) const {
    const double em = style_.em;
    Table table{rows, {}};
    for (std::size_t i = 0; i < entries_.size(); ++i) {
        table.widths.resize(i / rows + 1);
        const double wanted = glyphRoom() + sketch_.width(entries_[i].label, lettering()) + columnGap * em;
        table.widths.back() = std::max(table.widths.back(), std::min(wanted, widestColumn * em));
    }
    for (double limit = widestColumn * em; total(table.widths) > width; limit -= 0.25 * em) {
        if (limit < narrowestColumn * em && table.widths.size() > 1) {
            table.widths.pop_back();
        } else if (limit < em) {
            break;
        }
        for (double& column : table.widths) {
            column = std::min(column, table.widths.size() > 1 ? std::max(limit, narrowestColumn * em) : width);
        }
    }
    return table;
}

Legend::Table Legend::tableBelow(const QRectF& area) const {
    const double bar = barWidthBelow(area);
    const double width = area.width() - bar + (bar > 0 ? -1.5 : columnGap) * style_.em;
    const int mostRows = std::max(2, static_cast<int>(0.3 * area.height() / rowHeight()));
    int rows = std::min<int>(bar > 0 ? 3 : 1, std::max<int>(entries_.size(), 1));
    while (rows < mostRows && total(tableWithRows(rows, HUGE_VAL).widths) > width) {
        ++rows;
    }
    return tableWithRows(rows, width);
}

double Legend::widthBeside(const QRectF& area) const {
    const double least = scale_ == nullptr ? 0 : barWidth * style_.em;
    const int rows = std::max(1, static_cast<int>((area.height() - barHeight(least)) / rowHeight()));
    return std::min(std::max(least, total(tableWithRows(rows, HUGE_VAL).widths)), 0.38 * area.width());
}

double Legend::heightBelow(const QRectF& area) const {
    const double height =
        std::max(entries_.empty() ? 0 : tableBelow(area).rows * rowHeight(), barHeight(barWidthBelow(area)));
    return height > 0 ? height + 0.4 * style_.em : 0;
}

std::vector<LegendSpot> Legend::drawBeside(QRectF& area, double width) {
    const double left = area.right() - width;
    const double bar = barHeight(width - 0.5 * style_.em);
    const int mostRows = std::max(1, static_cast<int>((area.height() - bar) / rowHeight()));
    const int count = std::max<int>(entries_.size(), 1);
    const int columns = (count + mostRows - 1) / mostRows;
    Table table = tableWithRows((count + columns - 1) / columns, width + 0.01);
    if (std::ssize(table.widths) < columns) {
        table = tableWithRows(mostRows, width + 0.01);
    }
    const double spare = area.height() - bar - table.rows * rowHeight();
    const double top = area.top() + (style_.onScreen ? std::min(spare, 0.3 * style_.em) : spare / 2);
    drawBar({left, top, width - 0.5 * style_.em, bar});
    area.setRight(left - (width > 0 ? 0.8 * style_.em : 0));
    return drawTable({left, top + bar}, table);
}

std::vector<LegendSpot> Legend::drawBelow(QRectF& area) {
    const Table table = tableBelow(area);
    const double height = heightBelow(area);
    const double bar = barWidthBelow(area);
    const double gap = (bar > 0 && !entries_.empty() ? 1.5 : 0) * style_.em;
    const double left = area.left() + std::max(0.0, area.width() - bar - gap - total(table.widths)) / 2;
    area.setBottom(area.bottom() - height);
    const double top = area.bottom() + 0.4 * style_.em;
    drawBar({left, top, bar, height});
    return drawTable({left + bar + gap, top}, table);
}

std::vector<LegendSpot> Legend::draw(QRectF& area, double aspect) {
    const double width = widthBeside(area);
    const double beside = std::min((area.width() - width - 0.8 * style_.em) / aspect, area.height());
    const double below = std::min(area.width() / aspect, area.height() - heightBelow(area));
    return beside > below ? drawBeside(area, width) : drawBelow(area);
}

void Legend::drawBar(const QRectF& box) {
    if (scale_ == nullptr) {
        return;
    }
    const double em = style_.em;
    const ValueRange& range = scale_->range;
    const double top =
        box.top() + sketch_.paragraph(box, QString::fromStdString(scale_->title), lettering()) + 0.2 * em;
    // A pointed end says that cells lie beyond it.
    const double tip = 0.55 * em;
    const QRectF bar(box.left() + (range.valuesBelow ? tip : 0), top,
                     box.width() - tip * (range.valuesBelow + range.valuesAbove), 0.7 * em);
    const std::vector<Rgba> colours = shadeColours(*scale_, style_);
    constexpr int slices = 64;
    for (int i = 0; i < slices; ++i) {
        // Each slice runs under the next, or viewers would show seams.
        const QRectF slice(bar.left() + bar.width() * i / slices, top, 3 * bar.width() / slices, bar.height());
        sketch_.fill(slice & bar, toColour(colours[i * (Colouring::scaleSteps - 1) / (slices - 1)]));
    }
    const auto drawTip = [&](double x, double reach, int shade) {
        sketch_.fill(QPolygonF({{x, top}, {x + reach, bar.center().y()}, {x, bar.bottom()}}), toColour(colours[shade]));
    };
    if (range.valuesBelow) {
        drawTip(bar.left() + 0.3, -tip, 0);
    }
    if (range.valuesAbove) {
        drawTip(bar.right() - 0.3, tip, Colouring::scaleSteps - 1);
    }
    const Lettering numbers{style_.muted(), style_.smallSize(), Lettering::Align::Centre};
    double free = box.left() - 1;
    const auto along = [&](double value) { return scale_->logarithmic ? std::log(value) : value; };
    for (const Tick& tick : (scale_->logarithmic ? logarithmicTicks : linearTicks)(range.low, range.high, 4)) {
        const double x =
            bar.left() + bar.width() * (along(tick.value) - along(range.low)) / (along(range.high) - along(range.low));
        const double half = sketch_.width(tick.label, numbers) / 2;
        const double centre = std::max(std::min(x, box.right() - half), box.left() + half);
        sketch_.line({x, bar.bottom()}, {x, bar.bottom() + 0.25 * em}, {style_.muted(), style_.hair()});
        if (!tick.label.isEmpty() && centre - half > free) {
            sketch_.text({centre, bar.bottom() + 0.85 * em}, tick.label, numbers);
            free = centre + half + 0.4 * em;
        }
    }
}

std::vector<LegendSpot> Legend::drawTable(QPointF corner, const Table& table) {
    const std::size_t places = std::min(table.rows * table.widths.size(), entries_.size());
    const std::size_t hidden = entries_.size() - places + omitted_;
    std::vector<LegendSpot> spots;
    for (std::size_t i = 0; i < places; ++i) {
        const std::size_t column = i / table.rows;
        const double left = std::accumulate(table.widths.begin(), table.widths.begin() + column, corner.x());
        const QRectF box(left, corner.y() + (i % table.rows) * rowHeight(),
                         table.widths[column] - columnGap * style_.em, rowHeight());
        if (hidden > 0 && i + 1 == places) {
            sketch_.text({box.left(), box.center().y()}, "+" + formatCount(hidden + 1) + " more",
                         {style_.muted(), style_.smallSize()});
        } else {
            drawEntry(box, entries_[i]);
            spots.push_back({box, entries_[i]});
        }
    }
    return spots;
}

void Legend::drawEntry(const QRectF& box, const LegendEntry& entry) {
    const double em = style_.em;
    const QPointF start(box.left(), box.center().y());
    const QPointF middle = start + QPointF(glyphRoom() / 2 - 0.19 * em, 0);
    const QRectF patch(start.x() + 0.05 * em, start.y() - 0.36 * em, 1.35 * em, 0.72 * em);
    switch (entry.glyph) {
    case LegendEntry::Glyph::Heading:
        sketch_.text(start, sketch_.elided(entry.label, box.width(), lettering()),
                     {style_.muted(), style_.smallSize()});
        return;
    case LegendEntry::Glyph::Dot:
        sketch_.disc(middle, 0.38 * em, entry.filling);
        sketch_.ring(middle, 0.3 * em, entry.stroke);
        break;
    case LegendEntry::Glyph::Line:
        sketch_.fill(patch, entry.filling);
        sketch_.line(start, start + QPointF(1.45 * em, 0), entry.stroke);
        break;
    case LegendEntry::Glyph::Patch:
        sketch_.fill(patch, entry.filling);
        sketch_.line(patch, entry.stroke);
        break;
    }
    // A long entry is set smaller before it is cut.
    Lettering fitted = lettering();
    while (fitted.size > 0.8 * style_.smallSize() &&
           sketch_.width(entry.label, fitted) > box.width() - glyphRoom() + 0.01) {
        --fitted.size;
    }
    sketch_.text(start + QPointF(glyphRoom(), 0), sketch_.elided(entry.label, box.width() - glyphRoom(), fitted),
                 fitted);
}

} // namespace veloscope
