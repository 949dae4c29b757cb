#include "ui/scenes/parts/name_layout.h"

#include <QLineF>

#include <algorithm>
#include <numbers>

namespace veloscope {
namespace {

constexpr double lineStep = 0.4; ///< in ems
/// Hiding one such step of a line is as bad as the farthest place from the anchor.
constexpr double hiddenLineCost = 0.5;

double pointsIn(const QPolygonF& points, const QRectF& box) {
    return std::ranges::count_if(points, [&](QPointF point) {
        return point.x() > box.left() && point.x() < box.right() && point.y() > box.top() && point.y() < box.bottom();
    });
}

} // namespace

QRectF NameLayout::boxAt(QPointF centre, QSizeF size) const {
    return {{std::max(std::min(centre.x() - size.width() / 2, box_.right() - size.width()), box_.left()),
             std::max(std::min(centre.y() - size.height() / 2, box_.bottom() - size.height()), box_.top())},
            size};
}

void NameLayout::addBeside(Sketch& sketch, const QString& name, const Lettering& lettering, const QPolygonF& curve) {
    const double em = style_.em;
    const QSizeF size(sketch.width(name, lettering) + 0.5 * em, 1.25 * lettering.size);
    std::optional<Name> best;
    double leastCost = HUGE_VAL;
    double reluctance = 0;
    for (const QPointF side : {QPointF(0, -1), QPointF(0, 1), QPointF(1, 0), QPointF(-1, 0)}) {
        const QPointF edge =
            *std::ranges::max_element(curve, {}, [&](QPointF point) { return QPointF::dotProduct(point, side); });
        const QRectF box = boxAt(
            edge + QPointF(side.x() * (size.width() + 0.4 * em), side.y() * (size.height() + 0.4 * em)) / 2, size);
        const double cost = pointsIn(cells_, box) + 0.5 * pointsIn(curve, box) + reluctance++;
        if (box_.contains(edge) && cost < leastCost && !covers(box)) {
            leastCost = cost;
            best = {name, lettering, edge, box};
        }
    }
    if (best) {
        names_.push_back(*best);
    }
    if (const QRectF bounds = curve.boundingRect(); bounds.width() * bounds.height() < 16 * em * em) {
        keptClear_.push_back(bounds);
    }
}

std::optional<QRectF> NameLayout::add(Sketch& sketch, const QString& name, const Lettering& lettering, QPointF anchor,
                                      const QPolygonF& members) {
    if (!box_.contains(anchor)) {
        return {};
    }
    const double em = style_.em;
    const double room = std::clamp(box_.width() / 3, 9 * em, 14 * em);
    QStringList lines = sketch.wrapped(name, room, lettering);
    if (constexpr int mostLines = 3; lines.size() > mostLines) {
        const QString rest = lines.mid(mostLines - 1).join(' ');
        lines = lines.first(mostLines - 1) << rest;
    }
    QSizeF size(0, 1.25 * lettering.size * static_cast<double>(lines.size()));
    for (QString& line : lines) {
        line = sketch.elided(line, room, lettering);
        size.setWidth(std::max(size.width(), sketch.width(line, lettering) + 0.5 * em));
    }
    const QString text = lines.join('\n');
    // Past this the names would hide the picture; the legend still has them.
    double covered = size.width() * size.height();
    for (const Name& other : names_) {
        covered += other.box.width() * other.box.height();
    }
    if (covered > 0.17 * box_.width() * box_.height()) {
        return {};
    }
    const bool hidesItsCells = pointsIn(members, boxAt(anchor, size)) > 0.4 * members.size();
    const double hiddenThere = hidesItsCells ? std::max(pointsIn(cells_, boxAt(anchor, size)), 1.0) : 0;

    constexpr int directions = 8;
    std::optional<QRectF> best;
    double leastCost = HUGE_VAL;
    for (int attempt = 0; attempt <= 3 * directions; ++attempt) {
        const int ring = (attempt + directions - 1) / directions;
        const double angle = 2 * std::numbers::pi * attempt / directions;
        const QRectF box = boxAt(
            anchor + ring * QPointF((0.5 * em + size.width() / 5) * std::cos(angle), 0.8 * em * std::sin(angle)), size);
        // Straight above or below is the least ambiguous.
        const double distance = 0.15 * ring + 0.03 * std::abs(std::cos(angle));
        if (distance < leastCost && !covers(box.adjusted(-1, -1, 1, 1))) {
            const bool intrudes =
                std::ranges::any_of(keptClear_, [&](const QRectF& clear) { return clear.intersects(box); });
            const double cost = distance + (intrudes ? 1 : 0) + hiddenLineCost * pointsIn(lines_, box) +
                                (hidesItsCells ? pointsIn(cells_, box) / hiddenThere : 0);
            if (cost < leastCost) {
                leastCost = cost;
                best = box;
            }
        }
    }
    if (best) {
        names_.push_back({text, lettering, anchor, *best});
    }
    return best;
}

void NameLayout::keepOff(const QPolygonF& line) {
    const double step = lineStep * style_.em;
    double ahead = 0;
    for (qsizetype k = 1; k < line.size(); ++k) {
        const QLineF piece(line[k - 1], line[k]);
        // Far zoomed in, most of a line lies outside the picture.
        if (!box_.contains(piece.p1()) && !box_.contains(piece.p2())) {
            continue;
        }
        while (ahead < piece.length()) {
            lines_ << piece.pointAt(ahead / piece.length());
            ahead += step;
        }
        ahead -= piece.length();
    }
}

bool NameLayout::covers(const QRectF& box) const {
    return std::ranges::any_of(names_, [&](const Name& name) { return name.box.intersects(box); });
}

void NameLayout::draw(Sketch& sketch) const {
    for (const auto& [text, lettering, anchor, box] : names_) {
        const QPointF edge(std::clamp(anchor.x(), box.left(), box.right()),
                           std::clamp(anchor.y(), box.top(), box.bottom()));
        if ((edge - anchor).manhattanLength() > 1.2 * style_.em) {
            sketch.line(anchor, edge, {style_.muted(), 0.7 * style_.hair(), Stroke::Pattern::Dotted});
        }
    }
    for (const Name& name : names_) {
        sketch.roundedBox(name.box, 0.3 * style_.em, faded(style_.background, 0.88));
        const double height = 1.25 * name.lettering.size;
        for (int row = 0; const QString& line : name.text.split('\n')) {
            sketch.text({name.box.center().x(), name.box.top() + (row++ + 0.5) * height}, line, name.lettering);
        }
    }
}

} // namespace veloscope
