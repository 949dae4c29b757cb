#pragma once

#include <QList>
#include <QStringList>

namespace veloscope {

/// Newest first. An entry holds the files that were opened together; those whose files are gone are left out.
QList<QStringList> recentFiles();
void rememberRecent(const QStringList& files);
void forgetRecent();

} // namespace veloscope
