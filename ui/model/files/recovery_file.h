#pragma once

#include "ui/model/document/source.h"

#include <QByteArray>

namespace veloscope {

/// The open project comes last, after the one that its cells were chosen from, if there is one.
QByteArray toJson(const std::vector<WorkRecord>& records);
/// Throws an Error for text that toJson() did not write.
std::vector<WorkRecord> recoveryFromJson(const QByteArray& text);

} // namespace veloscope
