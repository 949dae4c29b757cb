#include "core/data/barcodes.h"

namespace veloscope {
namespace {

bool isNucleotide(char c) { return c == 'A' || c == 'C' || c == 'G' || c == 'T' || c == 'N'; }

/// The next run of at least 8 nucleotides from `start` on; empty if there is none.
std::string_view nextRun(std::string_view name, std::size_t start) {
    constexpr std::size_t shortest = 8;
    while (start < name.size()) {
        std::size_t end = start;
        while (end < name.size() && isNucleotide(name[end])) {
            ++end;
        }
        if (end - start >= shortest) {
            return name.substr(start, end - start);
        }
        start = end + 1;
    }
    return {};
}

} // namespace

bool hasBarcode(std::string_view name) { return !nextRun(name, 0).empty(); }

CellName splitCellName(std::string_view name) {
    CellName parts;
    std::size_t end = 0;
    for (std::string_view run = nextRun(name, 0); !run.empty(); run = nextRun(name, end)) {
        const auto start = static_cast<std::size_t>(run.data() - name.data());
        // A single mark between two runs only joins them.
        if (end == 0 || start > end + 1) {
            parts.tag += name.substr(end, start - end);
        }
        parts.barcode += run;
        end = start + run.size();
    }
    if (end > 0) {
        parts.tag += name.substr(end);
        return parts;
    }
    // velocyto names a Smart-seq cell "plate:well.bam".
    const std::size_t start = name.rfind(':') + 1;
    parts.tag = name.substr(0, start);
    name.remove_prefix(start);
    parts.barcode = name.substr(0, name.size() - (name.ends_with(".bam") ? 4 : 0));
    return parts;
}

} // namespace veloscope
