#pragma once

#include "core/data/lists.h"

#include <QLocale>
#include <QStringList>

#include <algorithm>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace veloscope {

inline QString toQt(std::string_view text) { return QString::fromUtf8(QByteArrayView(text)); }
/// A byte that is not UTF-8, as in a Latin-1 name, becomes U+FFFD. Qt does the same to arguments and dropped files.
QString fromPath(const std::filesystem::path& path);
/// Finds the file again whose name has lost bytes in that way, if only one fits.
std::filesystem::path toPath(const QString& text);

inline QStringList toQtList(const std::vector<std::string>& texts) {
    return mapped<QString, QList>(texts, [](const std::string& text) { return toQt(text); });
}

/// It has no letter, like the name of a numbered cluster.
inline bool isNumberLike(const QString& text) {
    return std::ranges::none_of(text, [](QChar each) { return each.isLetter(); });
}

/// "3,696".
inline QString formatCount(long long count) { return QLocale(QLocale::English).toString(count); }
/// "37%".
inline QString percent(double share) { return QString::number(qRound(100 * share)) + '%'; }
/// "1 cell", "3,696 cells".
QString counted(std::integral auto count, const char* noun) {
    return formatCount(count) + ' ' + noun + (count == 1 ? "" : "s");
}

} // namespace veloscope
