#include "ui/model/content/embedding.h"
#include "ui/scenes/numbers.h"
#include "ui/scenes/view.h"

#include <algorithm>
#include <numbers>

namespace veloscope {
namespace {

/// In few steps, so that a line breaks into few pieces.
double opacityFor(float certainty) {
    constexpr double steps = 4;
    const double share = std::clamp((certainty - 0.2) / 0.5, 0.0, 1.0);
    return 0.18 + 0.72 * std::round(share * steps) / steps;
}

/// "UMAP" for X_umap.
QString embeddingTitle(const Embedding& embedding) {
    QString name = QString::fromStdString(embedding.name);
    name = name.startsWith("X_") ? name.mid(2) : name;
    return name == "tsne" ? "t-SNE" : name == "pca" ? "PC" : name.size() <= 4 ? name.toUpper() : name;
}

class EmbeddingView final : public View {
    struct SetMark {
        QString name;
        const Outline* outline;
        Stroke stroke;
        Swatch::Role role;
    };

    [[nodiscard]] QString obstacle() const override {
        if (content().embedding) {
            return {};
        }
        return analysis().complete() ? "These cells have no embedding that can be drawn."
                                     : "The cells appear here as soon as they are laid out.";
    }

    [[nodiscard]] QStringList describe(int cell, const Cloud& /*cloud*/) const override {
        if (!analysis().field || analysis().field->certainty.empty()) {
            return {};
        }
        return {"Certainty of direction: " + formatNumber(analysis().field->certainty[cell])};
    }

    [[nodiscard]] const EmbeddingContent& embedding() const { return *content().embedding; }

    void draw(Sketch& sketch, QRectF area) override {
        const Places& places = *embedding().places;
        const double em = style().em;
        drawTrust(sketch, area);
        drawCellLegend(sketch, area);
        box_ = area.adjusted(1.2 * em, 0, 0, -1.2 * em).toRect();
        const double scale = std::max(
            1.0, std::min((box_.width() - 1.6 * em) / places.size.x, (box_.height() - 1.6 * em) / places.size.y));
        const QSizeF extent(scale * places.size.x, scale * places.size.y);
        mapping_.scale = QPointF(scale, -scale) * camera().zoom;
        mapping_.origin =
            box_.center() -
            QPointF(camera().centreX * extent.width(), -camera().centreY * extent.height()) * camera().zoom;
        addFrame(box_, extent);
        drawAxes(sketch, embeddingTitle(*places.source));

        drawCloud(sketch, {box_, mapping_, places.shuffled, [&places](int cell) { return places.ofCell[cell]; }},
                  dotDiameter(extent.width() * extent.height(), places.ofCell.size()));
        if (embedding().flow && content().project.view.flow != FlowStyle::None) {
            // A larger picture gets both more lines and more room between them.
            const double spacing = 1.55 * em * std::pow(std::max(scale / (36 * em), 0.3), 0.3);
            const FlowLevel& level = embedding().flow->nearest(spacing / mapping_.scale.x());
            if (content().project.view.flow == FlowStyle::Streamlines) {
                drawStreamlines(sketch, level);
            } else {
                drawArrows(sketch, level);
            }
        }
        drawOutlines(sketch);
        drawNames(sketch);
        sketch.unclip();
        if (!content().hittingProblem.empty()) {
            drawNotice(sketch, box_, QString::fromStdString(content().hittingProblem));
        }
    }

    [[nodiscard]] std::vector<SetMark> setMarks() const {
        const double hair = style().hair();
        std::vector<SetMark> marks{
            {"Target",
             &embedding().target,
             {QColor(targetColour).darker(style().dark() ? 85 : 125), 2 * hair},
             Swatch::Role::Target},
            {"Taboo", &embedding().taboo, {style().ink, 1.6 * hair, Stroke::Pattern::Dashed}, Swatch::Role::Taboo},
            {"Suggested taboo",
             &embedding().suggested,
             {style().ink, 2 * hair, Stroke::Pattern::Dotted},
             Swatch::Role::Category},
        };
        std::erase_if(marks, [](const SetMark& mark) { return mark.outline->cells == 0; });
        return marks;
    }

    void drawCellLegend(Sketch& sketch, QRectF& area) {
        if (!style().cellLegend) {
            return;
        }
        Legend legend(sketch, style());
        for (const SetMark& mark : setMarks()) {
            LegendEntry entry{LegendEntry::Glyph::Patch, mark.name + " (" + formatCount(mark.outline->cells) + ")"};
            entry.stroke = {mark.stroke.colour, 0.75 * mark.stroke.width, mark.stroke.pattern};
            for (const Swatch& swatch : content().colouring->swatches) {
                if (swatch.role == mark.role && mark.role != Swatch::Role::Category) {
                    entry.filling = swatch.colour;
                }
            }
            legend.add(entry);
        }
        legend.add(*content().colouring);
        const Point size = embedding().places->size;
        if (!style().onScreen || area.width() < 32 * style().em) {
            addSpots(legend.draw(area, size.x / size.y));
            return;
        }
        // The width does not follow the colouring, or the cells would jump when a lasso is released.
        Legend clusters(sketch, style());
        if (content().clusters) {
            clusters.add(*content().clusters);
        }
        const QRectF lessSets = area.adjusted(0, 0, 0, -4.0 * style().em);
        addSpots(legend.drawBeside(area, std::max(clusters.widthBeside(lessSets), 13.5 * style().em)));
    }

    /// Returns the height that it took at the top of `area`.
    double drawNotice(Sketch& sketch, const QRectF& area, const QString& text) {
        const bool dark = style().dark();
        const Lettering lettering{dark ? QColor(0xffdf9e) : QColor(0x5c3d00), style().smallSize()};
        const double padding = 0.35 * style().em;
        const QRectF inner = area.adjusted(2 * padding, padding, -2 * padding, 0);
        const double height =
            sketch.wrapped(text, inner.width(), lettering).size() * lettering.lineHeight() + 2 * padding;
        sketch.roundedBox({area.topLeft(), QSizeF(area.width(), height)}, padding, dark ? 0x4d3b14 : 0xfff1cf);
        sketch.paragraph(inner, text, lettering);
        return height;
    }

    void drawTrust(Sketch& sketch, QRectF& area) {
        if (!embedding().flow || analysis().field->trust.overall.level == TrustLevel::Good) {
            return;
        }
        const Evidence& evidence = analysis().field->trust.overall;
        const double height = drawNotice(sketch, area,
                                         evidence.level == TrustLevel::Weak
                                             ? "Weak evidence for the direction: check it against what you know."
                                             : "No evidence for the direction: do not interpret these arrows.");
        addSpot({area.topLeft(), QSizeF(area.width(), height)},
                {QString::fromStdString(veloscope::describe(evidence))});
        area.setTop(area.top() + height + 0.3 * style().em);
    }

    /// The coordinates mean nothing, so two short arrows only name them.
    void drawAxes(Sketch& sketch, const QString& title) {
        const double em = style().em;
        Lettering lettering{style().muted(), style().smallSize() - 1};
        const QString name = sketch.elided(title, std::min(box_.width(), box_.height()) / 2, lettering);
        const double length = sketch.width(name + " 1", lettering) + 0.3 * em;
        const QPointF corner = box_.bottomLeft() + QPointF(-0.5, 0.5);
        const QColor colour = style().tone(0.55);
        sketch.line(QPolygonF({corner - QPointF(0, length), corner, corner + QPointF(length, 0)}),
                    {colour, style().hair()});
        sketch.arrowhead(corner - QPointF(0, length), {0, -1}, 0.5 * em, colour);
        sketch.arrowhead(corner + QPointF(length, 0), {1, 0}, 0.5 * em, colour);
        sketch.text(corner + QPointF(0, 0.7 * em), name + " 1", lettering);
        lettering.upward = true;
        sketch.text(corner - QPointF(0.7 * em, 0), name + " 2", lettering);
    }

    void drawStreamlines(Sketch& sketch, const FlowLevel& level) {
        const double em = style().em;
        const double width = (style().onScreen ? 1 : 0.85) * style().hair();
        for (const Streamline& line : level.streamlines) {
            QPolygonF points;
            for (const Point point : line.points) {
                points << mapping_(point);
            }
            if (!points.boundingRect().adjusted(-1, -1, 1, 1).intersects(box_)) {
                continue;
            }
            qsizetype start = 0;
            for (qsizetype i = 1; i < points.size(); ++i) {
                const double opacity = opacityFor(line.certainty[start]);
                if (i + 1 == points.size() || opacityFor(line.certainty[i]) != opacity) {
                    sketch.line(points.mid(start, i + 1 - start), {faded(style().ink, opacity), width});
                    start = i;
                }
            }
            const qsizetype steps = points.size() - 1;
            const double length = steps * (line.points[1] - line.points[0]).length() * mapping_.scale.x();
            const int heads = std::clamp<int>(qRound(length / (8 * em)), 1, steps);
            for (int head = 0; head < heads; ++head) {
                const auto i = static_cast<qsizetype>((head + 0.55) / heads * steps);
                sketch.arrowhead((points[i] + points[i + 1]) / 2, points[i + 1] - points[i], 0.62 * em,
                                 faded(style().ink, opacityFor(line.certainty[i]) + 0.1));
            }
        }
    }

    void drawArrows(Sketch& sketch, const FlowLevel& level) {
        const double longest = std::min(0.85 * level.spacing * mapping_.scale.x(), 3.0 * style().em);
        for (const GridArrow& arrow : level.arrows) {
            const QPointF centre = mapping_(arrow.place);
            if (box_.contains(centre)) {
                const QPointF half = QPointF(arrow.vector.x, -arrow.vector.y) * (longest / 2);
                const double head = std::min(0.6 * style().em, (0.25 + 0.3 * arrow.vector.length()) * longest);
                const QPointF neck = centre + half * std::max(0.0, 1 - head / (longest * arrow.vector.length()));
                const QColor colour = faded(style().ink, opacityFor(arrow.certainty) + 0.1);
                sketch.line(centre - half, neck, {colour, style().hair()});
                sketch.arrowhead(neck, half, head, colour);
            }
        }
    }

    void drawOutlines(Sketch& sketch) {
        for (const SetMark& mark : setMarks()) {
            for (const std::vector<Point>& loop : mark.outline->loops) {
                QPolygonF points;
                for (const Point point : loop) {
                    points << mapping_(point);
                }
                sketch.line(points, {faded(style().background, 0.85), mark.stroke.width + 2 * style().hair()});
                sketch.line(points, mark.stroke);
            }
        }
    }

    /// Writes a name at `anchor`, or as near as the names already written allow; or not at all.
    std::optional<QRectF> placeName(Sketch& sketch, QPointF anchor, const QString& name, const Lettering& lettering) {
        const double em = style().em;
        const QString text = sketch.elided(name, std::min(13 * em, box_.width() / 2), lettering);
        const QSizeF size(sketch.width(text, lettering) + 0.6 * em, 1.3 * lettering.size);
        for (int attempt = 0; attempt <= 24; ++attempt) {
            const int ring = (attempt + 7) / 8;
            const double angle =
                std::numbers::pi * (0.5 + attempt % 2 + std::array{0.0, 0.25, -0.25, 0.5}[(attempt + 7) % 8 / 2]);
            QRectF box(anchor + ring * 0.9 * em * QPointF(1.6 * std::cos(angle), std::sin(angle)) -
                           QPointF(size.width(), size.height()) / 2,
                       size);
            box.moveLeft(std::max(std::min(box.left(), box_.right() - size.width()), box_.left()));
            box.moveTop(std::max(std::min(box.top(), box_.bottom() - size.height()), box_.top()));
            if (std::ranges::none_of(taken_, [&](const QRectF& other) { return other.intersects(box); })) {
                if (ring > 1) {
                    const QPointF edge(std::clamp(anchor.x(), box.left(), box.right()),
                                       std::clamp(anchor.y(), box.top(), box.bottom()));
                    sketch.line(anchor, edge, {style().ink, style().hair()});
                }
                sketch.roundedBox(box, 0.3 * em, faded(style().background, 0.82));
                sketch.text(box.center(), text, lettering);
                taken_.push_back(box.adjusted(-1, -1, 1, 1));
                return box;
            }
        }
        return {};
    }

    void drawNames(Sketch& sketch) {
        taken_.clear();
        for (const SetMark& mark : setMarks()) {
            if (mark.outline->loops.empty()) {
                continue;
            }
            const auto& loop = *std::ranges::max_element(mark.outline->loops, {}, &std::vector<Point>::size);
            const QPointF top = mapping_(*std::ranges::max_element(loop, {}, &Point::y));
            if (box_.contains(top)) {
                placeName(sketch, top - QPointF(0, 0.85 * style().em), mark.name,
                          {mark.stroke.colour, style().smallSize(), Lettering::Align::Centre, true});
            }
        }
        if (!content().project.view.clusterNames) {
            return;
        }
        const std::shared_ptr<const Colouring> groups = content().groups();
        const int size = embedding().labels.size() > 15 ? style().smallSize() - 1 : style().smallSize();
        for (const ClusterLabel& label : embedding().labels) {
            const Swatch& swatch = groups->swatches[label.swatch];
            const QString name = QString::fromStdString(swatch.label);
            if (const QPointF anchor = mapping_(label.place); box_.contains(anchor)) {
                if (const auto box = placeName(sketch, anchor, name, {style().ink, size, Lettering::Align::Centre})) {
                    addSpot(*box, {.text = name + "\n" + formatCount(swatch.cells) + " cells", .group = label.swatch});
                }
            }
        }
    }

    QRectF box_;
    Mapping mapping_;
    std::vector<QRectF> taken_;
};

} // namespace

View* newEmbeddingView() { return newView<EmbeddingView>(); }

} // namespace veloscope
