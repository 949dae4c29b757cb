#include "ui/model/files/recent_files.h"

#include "ui/model/content/text.h"

#include <QSettings>

#include <algorithm>

namespace veloscope {
namespace {

constexpr auto recentKey = "recent";
constexpr int maxRecent = 8;

} // namespace

QList<QStringList> recentFiles() {
    QList<QStringList> entries;
    for (const QVariant& stored : QSettings().value(recentKey).toList()) {
        const QStringList files = stored.toStringList();
        if (!files.isEmpty() && std::ranges::all_of(files, [](const QString& file) {
                std::error_code ignored;
                return std::filesystem::exists(toPath(file), ignored);
            })) {
            entries.push_back(files);
        }
    }
    return entries;
}

void rememberRecent(const QStringList& files) {
    QVariantList stored{QVariant(files)};
    for (const QStringList& entry : recentFiles()) {
        if (entry != files && stored.size() < maxRecent) {
            stored.push_back(entry);
        }
    }
    QSettings().setValue(recentKey, stored);
}

void forgetRecent() { QSettings().remove(recentKey); }

} // namespace veloscope
