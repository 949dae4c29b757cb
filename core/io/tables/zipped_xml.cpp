#include "core/io/tables/zipped_xml.h"

#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"

#include <expat.h>
#include <fmt/core.h>
#include <zip.h>

#include <exception>
#include <vector>

namespace veloscope {
namespace {

std::string_view localName(std::string_view name) { return name.substr(name.find(':') + 1); }

/// Carries exceptions past expat, which is C.
struct XmlParse {
    const ZippedXml& archive;
    const XmlEvents& events;
    XML_Parser parser;
    std::string text{};
    int depth = 0;
    std::exception_ptr failure{};

    template <class Work> static void guarded(void* data, Work work) {
        XmlParse& parse = *static_cast<XmlParse*>(data);
        try {
            if (!parse.failure) {
                work(parse);
            }
        } catch (...) {
            parse.failure = std::current_exception();
            XML_StopParser(parse.parser, XML_FALSE);
        }
    }

    static void onOpen(void* data, const char* name, const char** attributes) {
        guarded(data, [&](XmlParse& parse) {
            if (++parse.depth > maxXmlNesting) {
                parse.archive.refuse(fmt::format("nests its XML more than {} deep, Veloscope's limit", maxXmlNesting));
            }
            parse.text.clear();
            parse.events.open({localName(name), attributes});
        });
    }

    static void onClose(void* data, const char* name) {
        guarded(data, [&](XmlParse& parse) {
            --parse.depth;
            if (parse.events.close) {
                parse.events.close(localName(name), parse.text);
            }
            parse.text.clear();
        });
    }

    static void onText(void* data, const char* text, int length) {
        guarded(data, [&](XmlParse& parse) {
            constexpr std::size_t longest = 1'000'000; // a cell holds 32,767 letters
            if (parse.text.append(text, length).size() > longest) {
                parse.archive.refuse("has a text too long for a cell");
            }
        });
    }

    static void onDoctype(void* data, const char*, const char*, const char*, int) {
        guarded(data, [](XmlParse& parse) { parse.archive.refuse("has a document type, which no workbook needs"); });
    }
};

} // namespace

std::string_view XmlTag::attribute(std::string_view wanted) const {
    for (const char** pair = attributes; *pair != nullptr; pair += 2) {
        if (localName(pair[0]) == wanted) {
            return pair[1];
        }
    }
    return {};
}

ZippedXml::ZippedXml(const std::filesystem::path& file) : name_(fileName(file)) {
    requireReadableFile(file);
    fileBytes_ = static_cast<double>(std::filesystem::file_size(file));
    const std::u8string path = file.u8string();
    zip_t* opened = zip_open(std::string(path.begin(), path.end()).c_str(), ZIP_RDONLY, nullptr);
    if (opened == nullptr) {
        refuse("is damaged or cut short");
    }
    archive_ = std::shared_ptr<void>(opened, zip_discard);
}

bool ZippedXml::read(const std::string& part, const XmlEvents& events, const Progress& progress) const {
    auto* archive = static_cast<zip_t*>(archive_.get());
    zip_stat_t entry{};
    if (zip_stat(archive, part.c_str(), ZIP_FL_NOCASE, &entry) != 0) {
        return false;
    }
    // Sheets shrink ten or twenty times.
    const double most = std::min(maxXmlBytes, std::max(200 * fileBytes_, 50e6));
    if (static_cast<double>(entry.size) > most) {
        refuse(fmt::format("would unpack to more than {} MB, Veloscope's limit for a workbook of its size",
                           withCommas(static_cast<std::int64_t>(most / 1e6))));
    }
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(archive, entry.index, 0), zip_fclose);
    const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr), XML_ParserFree);
    if (!file || !parser) {
        refuse("is damaged or has a password");
    }
    XmlParse parse{*this, events, parser.get()};
    XML_SetUserData(parser.get(), &parse);
    XML_SetElementHandler(parser.get(), XmlParse::onOpen, XmlParse::onClose);
    XML_SetCharacterDataHandler(parser.get(), XmlParse::onText);
    XML_SetStartDoctypeDeclHandler(parser.get(), XmlParse::onDoctype);
    std::vector<char> buffer(std::min<zip_uint64_t>(entry.size + 1, 1U << 20U));
    for (zip_uint64_t done = 0;;) {
        progress.report("reading the workbook", static_cast<double>(done) / static_cast<double>(entry.size + 1));
        const zip_int64_t got = zip_fread(file.get(), buffer.data(), buffer.size());
        done += std::max<zip_int64_t>(got, 0);
        if (got < 0 || done > entry.size ||
            XML_Parse(parser.get(), buffer.data(), static_cast<int>(got), got == 0 ? 1 : 0) != XML_STATUS_OK) {
            if (parse.failure) {
                std::rethrow_exception(parse.failure);
            }
            refuse("is damaged");
        }
        if (got == 0) {
            return true;
        }
    }
}

void ZippedXml::refuse(std::string_view problem) const {
    throw Error(fmt::format("{} {}. Copy it again, or save the sheet as CSV and give that.", name_, problem));
}

} // namespace veloscope
