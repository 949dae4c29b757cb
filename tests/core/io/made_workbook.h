#pragma once

#include <zip.h>

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace veloscope::test {

/// Writes a workbook of one sheet, from the XML of its three parts that vary.
inline void writeWorkbook(const std::filesystem::path& file, const std::string& sheet,
                          const std::string& strings = "<sst/>", const std::string& styles = "<styleSheet/>") {
    const std::vector<std::pair<const char*, std::string>> parts{
        {"_rels/.rels",
         R"(<Relationships><Relationship Id="a" Type="x/officeDocument" Target="xl/workbook.xml"/></Relationships>)"},
        {"xl/workbook.xml", R"(<workbook><sheets><sheet name="One" r:id="a"/></sheets></workbook>)"},
        {"xl/_rels/workbook.xml.rels", R"(<Relationships><Relationship Id="a" Type="x/worksheet" Target="one.xml"/>)"
                                       R"(<Relationship Id="b" Type="x/sharedStrings" Target="/xl/strings.xml"/>)"
                                       R"(<Relationship Id="c" Type="x/styles" Target="styles.xml"/></Relationships>)"},
        {"xl/one.xml", sheet},
        {"xl/strings.xml", strings},
        {"xl/styles.xml", styles}};
    zip_t* archive = zip_open(file.string().c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    for (const auto& [name, xml] : parts) {
        const zip_int64_t place = zip_file_add(archive, name, zip_source_buffer(archive, xml.data(), xml.size(), 0), 0);
        zip_set_file_compression(archive, place, xml.size() > 10'000 ? ZIP_CM_DEFLATE : ZIP_CM_STORE, 0);
    }
    zip_close(archive);
}

} // namespace veloscope::test
