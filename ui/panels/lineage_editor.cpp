#include "ui/panels/lineage_editor.h"

#include "ui/model/content/embedding.h"

#include <QMenu>

namespace veloscope {

LineageEditor::LineageEditor(Commands& commands, QMenu* menu, SceneWidget* scene)
    : QObject(scene), commands_(commands), scene_(scene) {
    Document& document = commands.document;
    commands.add(
        menu,
        {"branch-to-selection", "Add a &branch to the selection",
         [&document] { addBranchTo(document, document.selections().selected); },
         [&] { return commands.action("edit-lineages")->isEnabled() && !document.selections().selected.empty(); }});
    commands.add(menu, {"discard-lineage-edits", "&Discard my edits", [&document] { discardLineageEdits(document); },
                        [&] { return commands.exploring() && !document.settings().lineageEdits.empty(); }});
    // Only the guide has buttons for these.
    menu->removeAction(commands.add(menu, {"finish-lineage", "Finish the lineage", [this] { finishChain(); },
                                           [this] { return chain_.size() > 1; }}));
    menu->removeAction(commands.add(menu, {"abandon-lineage", "Abandon the edit", [this] { forget(); },
                                           [this] { return !chain_.empty() || joinFrom_; }}));
    connect(scene, &SceneWidget::strokeDrawn, this, &LineageEditor::takeStroke);
    connect(scene, &SceneWidget::pointedAt, this, &LineageEditor::takeClick);
    connect(scene, &SceneWidget::lineMenuRequested, this, &LineageEditor::openLineMenu);
    connect(scene, &SceneWidget::confirmed, this, &LineageEditor::finishChain);
    connect(scene, &SceneWidget::abandoned, this, &LineageEditor::forget);
    commands.follow(this, [this] {
        const auto& content = commands_.bench.feed.content();
        const bool inHand = commands_.action("edit-lineages")->isChecked() && content;
        if ((!chain_.empty() && !(inHand && content->groups() == chainedGroups_)) ||
            (joinFrom_ && !(inHand && content->project.analysis.lineages == joined_))) {
            forget();
        }
    });
}

Message LineageEditor::guidance() const {
    const Message::Button abandon{"Cancel", commands_.action("abandon-lineage")};
    if (joinFrom_) {
        return {Tone::Accent,
                "Click the line that this place leads to. Joining an end to its start makes a cycle.",
                {abandon}};
    }
    if (!chain_.empty()) {
        const auto names =
            mapped<QString, QList>(chain_, [&](int group) { return toQt(chainedGroups_->swatches[group].label); });
        return {Tone::Accent,
                names.join(" → ") + (chain_.size() > 2 ? ". Click the next cluster, or the first again for a cycle."
                                                       : ". Click the next cluster."),
                {{"Finish", commands_.action("finish-lineage")}, abandon}};
    }
    return {Tone::Accent,
            "Drag along the cells from start to end, or click clusters in turn. Right-click a line to cut, join, "
            "reverse or remove it.",
            {{"Done", commands_.action("pan")}}};
}

LinePlace LineageEditor::placeOf(const LinePick& line) const {
    return placeOnSegment(shown(), *scene_->content()->embedding->places, line.segment, line.point);
}

void LineageEditor::takeStroke(const std::vector<Point>& stroke, float radius) {
    forget();
    const std::vector<CellSet> groups = cellsAlongStroke(*scene_->content()->embedding->places, stroke, radius);
    if (groups.empty()) {
        emit commands_.bench.told(
            "That stroke passed too few cells, so nothing changed. Draw a longer one over the cells.");
        return;
    }
    drawStroke(commands_.document, shown(), groups);
}

void LineageEditor::takeClick(int group, const std::optional<LinePick>& line) {
    if (const std::optional<LinePlace> from = joinFrom_) {
        if (line) {
            const LinePlace to = placeOf(*line);
            forget();
            joinSegments(commands_.document, shown(), *from, to);
        }
        return;
    }
    if (group < 0) {
        return;
    }
    const bool closes = chain_.size() > 2 && group == chain_.front();
    if (closes || std::ranges::count(chain_, group) == 0) {
        chainedGroups_ = scene_->content()->groups();
        chain_.push_back(group);
    }
    if (closes) {
        finishChain();
    }
    emit commands_.bench.changed();
}

void LineageEditor::finishChain() {
    if (chain_.size() < 2) {
        return;
    }
    const Analysis analysis = shown();
    const Column groups = categoricalColumn(
        {}, mapped<std::string>(chainedGroups_->swatches, &Swatch::label),
        tabulate<std::int32_t>(analysis.data().cellCount(), [&](int cell) { return chainedGroups_->swatchOf(cell); }));
    const std::vector<int> chain = chain_;
    forget();
    drawThroughClusters(commands_.document, analysis, groups, chain);
}

void LineageEditor::forget() {
    chain_.clear();
    joinFrom_.reset();
    emit commands_.bench.changed();
}

void LineageEditor::openLineMenu(const LinePick& line, const QPoint& where) {
    forget();
    Document& document = commands_.document;
    const Analysis analysis = shown();
    const LinePlace place = placeOf(line);
    const bool inCycle = std::ranges::any_of(analysis.trajectory().routes, [&](const Route& route) {
        return route.closed && std::ranges::count(route.segments, place.segment) > 0;
    });
    auto* menu = new QMenu(commands_.window);
    menu->setObjectName("line-menu");
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->addAction(QString("Segment %1").arg(place.segment + 1))->setEnabled(false);
    menu->addAction(inCycle ? "&Open the cycle here" : "&Cut it here", menu,
                    [=, &document] { cutSegment(document, analysis, place); });
    menu->addAction("&Join this place to another…", menu, [=, this] {
        joinFrom_ = place;
        joined_ = analysis.lineages;
        emit commands_.bench.changed();
    });
    menu->addAction(analysis.trajectory().verdicts[place.segment].isDirected() ? "Re&verse it" : "Gi&ve it a direction",
                    menu, [=, &document] { reverseSegment(document, analysis, place.segment); });
    menu->addAction("&Remove it", menu, [=, &document] { removeSegment(document, analysis, place.segment); });
    menu->addSeparator();
    menu->addAction(commands_.action("discard-lineage-edits"));
    menu->popup(where);
}

} // namespace veloscope
