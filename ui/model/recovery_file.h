#pragma once

#include "ui/model/source.h"

#include <QByteArray>

namespace veloscope {

/// Enough to redo a project: where its data came from and what the user did. Results are recomputed.
struct RecoveryRecord {
    Source source;
    Work work;
};

QByteArray toJson(const RecoveryRecord& record);
/// Throws an Error for text that toJson() did not write.
RecoveryRecord recoveryFromJson(const QByteArray& text);

} // namespace veloscope
