#pragma once

#include "core/data/progress.h"

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace veloscope {

inline constexpr int maxXmlNesting = 64;
inline constexpr double maxXmlBytes = 2e9;

/// The start of an element. Names are without their namespace prefix.
struct XmlTag {
    std::string_view name;
    const char** attributes = nullptr;

    /// Empty if there is none.
    [[nodiscard]] std::string_view attribute(std::string_view wanted) const;
};

struct XmlEvents {
    std::function<void(const XmlTag&)> open;
    /// With the text since the last tag.
    std::function<void(std::string_view name, const std::string& text)> close = nullptr;
};

/// A zip archive of XML parts, as a workbook is. Parts are streamed, and none may declare entities.
class ZippedXml {
public:
    explicit ZippedXml(const std::filesystem::path& file);

    /// False if there is no such part.
    bool read(const std::string& part, const XmlEvents& events, const Progress& progress) const;
    /// Throws "FILE `problem`. …".
    [[noreturn]] void refuse(std::string_view problem) const;

private:
    std::string name_;
    double fileBytes_ = 0;
    std::shared_ptr<void> archive_;
};

} // namespace veloscope
