#include "ui/scenes/parts/view.h"

#include "ui/model/content/numbers.h"

#include <vtkContextScene.h>

#include <algorithm>

namespace veloscope {

bool View::setContent(std::shared_ptr<const Content> content) {
    if (content && content_ && looksTheSameWith(*content)) {
        return false;
    }
    if (!content || !content_ || content->colouring != content_->colouring ||
        content->drawOrder != content_->drawOrder) {
        colours_.clear();
    }
    forgetLayout();
    content_ = std::move(content);
    return true;
}

void View::setStyle(const Style& style) {
    if (style.colourMap != style_.colourMap || style.background != style_.background) {
        colours_.clear();
    }
    const double paleness = style_.paleness;
    style_ = style;
    style_.paleness = paleness;
}

void View::setCamera(const Camera& camera) {
    const auto within = [](double value, double low, double high, double usual) {
        return std::isfinite(value) ? std::clamp(value, low, high) : usual;
    };
    camera_ = {within(camera.centreX, -1, 2, 0.5), within(camera.centreY, -1, 2, 0.5),
               within(camera.zoom, 0.5, 500, 1)};
}

void View::forgetLayout() {
    frames_.clear();
    clouds_.clear();
    samples_.clear();
    spots_.clear();
}

QString View::problem() const {
    if (!content_ || !content_->hasData()) {
        return "Open a file or an example to begin.";
    }
    const ViewPart& own = content_->of(kind_);
    return own && !own->problem.isEmpty() ? own->problem : obstacle();
}

bool View::Paint(vtkContext2D* context) {
    forgetLayout();
    const double margin = (style_.onScreen ? 0.6 : 0.1) * style_.em;
    const QRectF whole(0, 0, GetScene()->GetSceneWidth(), GetScene()->GetSceneHeight());
    pictureArea_ = whole.adjusted(margin, margin, -margin, -margin);
    if (pictureArea_.width() < 4 * style_.em || pictureArea_.height() < 4 * style_.em) {
        return true;
    }
    Sketch sketch(*context, whole.height());
    const QString message = problem();
    if (message.isEmpty()) {
        if (std::exchange(style_.paleness, paleness()) != paleness()) {
            colours_.clear();
        }
        draw(sketch, pictureArea_);
        sketch.unclip();
        return true;
    }
    const Lettering lettering{style_.muted(), style_.em, Lettering::Align::Centre};
    const double width = std::min(pictureArea_.width() - style_.em, 38.0 * style_.em);
    const double height = sketch.wrapped(message, width, lettering).size() * lettering.lineHeight();
    sketch.paragraph({whole.center() - QPointF(width, height) / 2, QSizeF(width, height)}, message, lettering);
    return true;
}

QStringList View::describeColour(int cell) const {
    QStringList lines;
    if (const auto& clusters = content_->clusters; clusters && clusters->swatchOf(cell) >= 0) {
        lines << QString::fromStdString(clusters->swatches[clusters->swatchOf(cell)].label);
    }
    if (const Colouring& colouring = *content_->colouring; content_->colouring != content_->clusters) {
        const int swatch = colouring.swatchOf(cell);
        const QString title = QString::fromStdString(colouring.title);
        if (swatch < 0) {
            lines << title + ": " + formatNumber(colouring.values[cell]);
        } else if (const Swatch& own = colouring.swatches[swatch]; own.role == Swatch::Role::Category) {
            lines << title + ": " + QString::fromStdString(own.label);
        } else if ((own.role == Swatch::Role::State || own.role == Swatch::Role::Tint) && !title.isEmpty()) {
            lines << QString::fromStdString(own.label);
        }
    }
    const Selections& sets = content_->project.selections;
    if (std::ranges::binary_search(sets.target, cell)) {
        lines << "In the target";
    } else if (std::ranges::binary_search(sets.taboo, cell)) {
        lines << "In the taboo set";
    }
    return lines;
}

Pick View::pick(QPointF place) const {
    Pick result;
    for (const Cloud& cloud : clouds_) {
        if (const auto found = cloud.box.contains(place) ? cloud.nearest(place, 0.75 * style_.em) : std::nullopt) {
            result.cell = (*content_->drawOrder)[*found];
            const QStringList name{QString::fromStdString(content_->cellName(result.cell))};
            QStringList lines = name + describeColour(result.cell) + describe(result.cell, cloud);
            lines.removeDuplicates();
            result.text = lines.join('\n');
            const std::shared_ptr<const Colouring> groups = content_->groups();
            result.group = groups ? std::max(groups->swatchOf(result.cell), -1) : -1;
        }
    }
    for (const auto& [box, spot] : spots_) {
        if (box.contains(place)) {
            // A cluster's name lies on its cells, and must not hide them from the pointer.
            return result.cell < 0 ? spot : Pick{result.text, result.cell, spot.group};
        }
    }
    return result;
}

QPolygonF View::placesOf(int cell, bool visibleOnly) const {
    QPolygonF places;
    for (const Cloud& cloud : clouds_) {
        if (cell >= 0 && cell < std::ssize(*content_->drawOrder) && cloud.placeOf(cell).finite()) {
            const QPointF place = cloud.mapping(cloud.placeOf(cell));
            if (!visibleOnly || cloud.box.contains(place)) {
                places << place;
            }
        }
    }
    return places;
}

CellSet View::cellsInside(const QPolygonF& lasso) const {
    if (clouds_.empty()) {
        return {};
    }
    // Only what can be seen is caught, however far the pointer strays.
    std::vector<char> caught(content_->drawOrder->size());
    std::vector<Point> places(caught.size());
    for (Cloud cloud : clouds_) {
        if (!cloud.box.intersects(lasso.boundingRect())) {
            continue;
        }
        // A plot draws a sample of many cells, but its lasso is about all.
        std::ranges::transform(allIndices(places.size()), places.begin(), cloud.placeOf);
        cloud.points = places;
        for (const std::size_t cell : cloud.inside(lasso)) {
            caught[cell] |= cloud.box.contains(cloud.mapping(places[cell])) ? 1 : 0;
        }
    }
    return indicesWhere(caught.size(), [&](int cell) { return caught[cell] != 0; });
}

void View::pan(QPointF offset) {
    if (movable()) {
        const QSizeF size = frames_.front().extent * camera_.zoom;
        setCamera({camera_.centreX - (size.width() > 0 ? offset.x() / size.width() : 0),
                   camera_.centreY + (size.height() > 0 ? offset.y() / size.height() : 0), camera_.zoom});
    }
}

void View::zoom(double factor, std::optional<QPointF> about) {
    if (!movable()) {
        return;
    }
    const double before = camera_.zoom;
    setCamera({camera_.centreX, camera_.centreY, before * factor});
    for (const Frame& frame : frames_) {
        if (about && frame.box.contains(*about)) {
            const QPointF arm = (*about - frame.box.center()) * (1 / before - 1 / camera_.zoom);
            setCamera({camera_.centreX + (frame.extent.width() > 0 ? arm.x() / frame.extent.width() : 0),
                       camera_.centreY - (frame.extent.height() > 0 ? arm.y() / frame.extent.height() : 0),
                       camera_.zoom});
            break;
        }
    }
}

void View::addFrame(const QRectF& box, QSizeF extent) { frames_.push_back({box, extent}); }

void View::addSpot(const QRectF& box, Pick pick) { spots_.emplace_back(box, std::move(pick)); }

void View::addSpots(const std::vector<LegendSpot>& spots) {
    for (const auto& [box, entry] : spots) {
        const QString count =
            entry.swatch < 0 ? "" : "\n" + counted(content_->colouring->swatches[entry.swatch].cells, "cell");
        addSpot(box, {.text = entry.label + count, .group = entry.swatch, .legendEntry = box});
    }
}

void View::drawCloud(Sketch& sketch, Cloud cloud, double diameter) {
    if (colours_.size() < cloud.points.size()) {
        const std::vector<Rgba> palette = shadeColours(*content_->colouring, style_);
        const std::vector<std::int32_t>& shades = content_->colouring->shades;
        colours_.resize(cloud.points.size());
        std::ranges::transform(std::span(*content_->drawOrder).first(colours_.size()), colours_.begin(),
                               [&](int cell) { return palette[shades[cell]]; });
    }
    sketch.clip(cloud.box);
    if (spotlight_ >= 0 && content_->groups()) {
        drawSpotlit(sketch, cloud, diameter);
    } else {
        sketch.dots(cloud.points, colours_, cloud.mapping, diameter);
    }
    clouds_.push_back(std::move(cloud));
}

std::vector<Rgba> View::addCloud(Cloud cloud) {
    const std::vector<Rgba> palette = shadeColours(*content_->colouring, style_);
    const std::shared_ptr<const Colouring> groups = spotlight_ >= 0 ? content_->groups() : nullptr;
    const Rgba dim = toRgba(style_.tone(0.11));
    std::vector<Rgba> colours(cloud.points.size());
    std::ranges::transform(std::span(*content_->drawOrder).first(colours.size()), colours.begin(), [&](int cell) {
        return groups && groups->swatchOf(cell) != spotlight_ ? dim : palette[content_->colouring->shades[cell]];
    });
    clouds_.push_back(std::move(cloud));
    return colours;
}

void View::drawSpotlit(Sketch& sketch, const Cloud& cloud, double diameter) const {
    const Colouring& groups = *content_->groups();
    Style vivid = style_;
    vivid.paleness = 0;
    const std::vector<Rgba> palette = shadeColours(*content_->colouring, vivid);
    std::vector<Point> members;
    std::vector<Rgba> colours;
    for (std::size_t i = 0; i < cloud.points.size(); ++i) {
        if (const int cell = (*content_->drawOrder)[i]; groups.swatchOf(cell) == spotlight_) {
            members.push_back(cloud.points[i]);
            colours.push_back(palette[content_->colouring->shades[cell]]);
        }
    }
    sketch.dots(cloud.points, std::vector(cloud.points.size(), toRgba(style_.tone(0.11))), cloud.mapping, diameter);
    sketch.dots(members, colours, cloud.mapping, diameter);
}

void View::drawSetGlow(Sketch& sketch, const Cloud& cloud, double diameter) const {
    const Selections& sets = content_->project.selections;
    sketch.clip(cloud.box);
    for (const auto& [set, colour] : {std::pair(&sets.taboo, style_.tone(0.16)),
                                      std::pair(&sets.target, mixed(style_.background, targetColour, 0.3)),
                                      std::pair(&sets.selected, mixed(style_.background, selectionColour, 0.35))}) {
        std::vector<Point> members;
        for (std::size_t i = 0; i < cloud.points.size() && !set->empty(); ++i) {
            if (std::ranges::binary_search(*set, (*content_->drawOrder)[i])) {
                members.push_back(cloud.points[i]);
            }
        }
        sketch.dots(members, std::vector(members.size(), toRgba(colour)), cloud.mapping, diameter);
    }
}

std::span<const int> View::sampledCells() const {
    constexpr std::size_t sampleSize = 20'000;
    return std::span(*content_->drawOrder).first(std::min(content_->drawOrder->size(), sampleSize));
}

void View::drawCells(Sketch& sketch, const Plot& plot, std::function<Point(int)> placeOf, int gene) {
    std::vector<Point>& points = samples_.emplace_back(mapped<Point>(sampledCells(), placeOf));
    const double surface = 0.9 * plot.box().width() * plot.box().height();
    Cloud cloud{plot.box(), plot.mapping(), points, std::move(placeOf), gene};
    const double diameter = dotDiameter(surface, points.size());
    if (style_.onScreen) {
        drawSetGlow(sketch, cloud, diameter + 5 * style_.hair());
    }
    drawCloud(sketch, std::move(cloud), diameter);
    addFrame(plot.box(), plot.box().size());
}

double View::dotDiameter(double surface, std::size_t cells) const {
    const double hair = style_.hair();
    const double room = surface * std::pow(camera_.zoom, 1.5) / (hair * hair) / std::max<std::size_t>(cells, 1);
    return std::clamp(1.15 * std::pow(room, 0.38), 1.5, 9.0) * hair * style_.pointSize;
}

void View::drawLegend(Sketch& sketch, QRectF& area, const std::vector<LegendEntry>& entries, bool hasCells,
                      double aspect) {
    // Two legends, since dots and lines do not share columns well.
    if (style_.cellLegend && hasCells) {
        Legend legend(sketch, style_);
        legend.add(*content_->colouring);
        for (const Swatch& swatch : content_->colouring->swatches) {
            if (swatch.role == Swatch::Role::Target || swatch.role == Swatch::Role::Taboo) {
                const Selections& sets = content_->project.selections;
                const CellSet& cells = swatch.role == Swatch::Role::Target ? sets.target : sets.taboo;
                legend.add(
                    {.label = toQt(titleOfSet(content_->project, swatch.label, cells)), .filling = swatch.colour});
            }
        }
        addSpots(legend.draw(area, aspect));
    }
    if (style_.legend && !entries.empty()) {
        Legend legend(sketch, style_);
        for (const LegendEntry& entry : entries) {
            legend.add(entry);
        }
        addSpots(area.width() > 3 * area.height() ? legend.drawBeside(area, legend.widthBeside(area))
                                                  : legend.drawBelow(area));
    }
    pictureArea_ = area;
}

} // namespace veloscope
