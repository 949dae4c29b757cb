#pragma once

#include "ui/canvas/scene_widget.h"
#include "ui/model/document/lineage_edits.h"
#include "ui/panels/parts/banner.h"
#include "ui/panels/parts/commands.h"

namespace veloscope {

/// Turns the gestures of the lineage tool into edits. A stroke draws a lineage, and so do clicks on clusters in turn.
/// A line's menu has the other edits.
class LineageEditor : public QObject {
public:
    /// It adds its commands to `menu`. The command "edit-lineages", which chooses the tool, must exist.
    LineageEditor(Commands& commands, QMenu* menu, SceneWidget* scene);

    /// What the guide says while the tool is in hand.
    [[nodiscard]] Message guidance() const;

private:
    [[nodiscard]] const Analysis& shown() const { return scene_->content()->project.analysis; }
    [[nodiscard]] LinePlace placeOf(const LinePick& line) const;
    void takeStroke(const std::vector<Point>& stroke, float radius);
    void takeClick(int group, const std::optional<LinePick>& line);
    void openLineMenu(const LinePick& line, const QPoint& where);
    void finishChain();
    void forget();

    Commands& commands_;
    SceneWidget* scene_;
    /// The clusters that were clicked so far, and the categories that they are of.
    std::vector<int> chain_;
    std::shared_ptr<const Colouring> chainedGroups_;
    /// Where a join starts, and the lineages that it is a place of.
    std::optional<LinePlace> joinFrom_;
    std::shared_ptr<const Lineages> joined_;
};

} // namespace veloscope
