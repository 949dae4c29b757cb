#include "ui/model/content/text.h"

namespace veloscope {

QString fromPath(const std::filesystem::path& path) {
    const std::u8string bytes = path.u8string();
    return QString::fromUtf8(bytes.data(), std::ssize(bytes));
}

std::filesystem::path toPath(const QString& text) {
    std::filesystem::path plain = text.toStdU16String();
    if (!text.contains(QChar::ReplacementCharacter)) {
        return plain;
    }
    std::filesystem::path found;
    for (const std::filesystem::path& part : plain) {
        std::vector<std::filesystem::path> fitting;
        std::error_code failure;
        for (std::filesystem::directory_iterator entry(found.empty() ? "." : found, failure), end;
             !failure && entry != end; entry.increment(failure)) {
            if (fromPath(entry->path().filename()) == fromPath(part)) {
                fitting.push_back(entry->path().filename());
            }
        }
        found /= fitting.size() == 1 ? fitting.front() : part;
    }
    return found;
}

} // namespace veloscope
