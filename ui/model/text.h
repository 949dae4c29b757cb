#pragma once

#include <QLocale>
#include <QString>

#include <filesystem>
#include <string_view>

namespace veloscope {

inline QString toQt(std::string_view text) { return QString::fromUtf8(QByteArrayView(text)); }
inline QString fromPath(const std::filesystem::path& path) { return QString::fromStdU16String(path.u16string()); }
inline std::filesystem::path toPath(const QString& text) { return text.toStdU16String(); }

/// "1 cell", "3,696 cells".
inline QString counted(long long count, const QString& noun) {
    return QLocale(QLocale::English).toString(count) + ' ' + noun + (count == 1 ? "" : "s");
}

} // namespace veloscope
