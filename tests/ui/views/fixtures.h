#pragma once

#include "ui/model/content/content.h"

#include <QImage>

namespace veloscope::test {

/// Cells on a lattice, 40 wide and 20 high, and nothing analysed. The left half is the first cluster, in
/// pure red, and the right half the second, in pure blue.
Project latticeProject(const std::string& left = "Left", const std::string& right = "Right");
constexpr int latticeCell(int column, int row) { return 40 * row + column; }

/// A small branching simulation, analysed, with its best gene chosen and "Fate A" as the target.
const Project& analysedProject();

std::shared_ptr<const Content> contentOf(const Project& project);

bool similar(const QColor& a, const QColor& b);
int pixelsLike(const QImage& image, const QColor& colour);

} // namespace veloscope::test
