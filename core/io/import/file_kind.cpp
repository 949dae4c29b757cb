#include "core/io/import/file_kind.h"

#include "core/io/counts/cell_ranger.h"
#include "core/io/counts/layer_names.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"
#include "core/io/files/text_file.h"
#include "core/io/hdf5/node.h"
#include "core/io/rdata/r_stream.h"

#include <fmt/core.h>

#include <fstream>

namespace veloscope {
namespace {

/// `load` is the function that reads the file.
std::string conversionInR(std::string_view load, const std::filesystem::path& path) {
    return fmt::format("Convert it in R: saveRDS({}(\"{}\"), \"object.rds\")", load, fileName(path));
}

[[noreturn]] void refuseKind(const std::filesystem::path& path, std::string_view kind, std::string_view advice) {
    throw Error(fmt::format("{} is {}. {}", fileName(path), kind, advice));
}

bool startsHdf5(std::string_view start) {
    // A user block of 512, 1024, … bytes may come first.
    for (std::size_t offset = 0; offset < start.size(); offset = std::max<std::size_t>(512, 2 * offset)) {
        if (start.substr(offset).starts_with("\x89HDF\r\n\x1A\n")) {
            return true;
        }
    }
    return false;
}

FileKind recogniseHdf5(const std::filesystem::path& path) {
    const Hdf5Node root = Hdf5Node::openFile(path);
    if (root.find("mod")) {
        refuseKind(path, "a MuData file", "Save its RNA part in Python with mdata[\"rna\"].write_h5ad(\"rna.h5ad\").");
    }
    if (root.find("obs")) {
        return FileKind::H5ad;
    }
    if (root.find("col_attrs")) {
        return FileKind::Loom;
    }
    if (root.find("assays")) {
        refuseKind(path, "an h5Seurat file, which Veloscope cannot read",
                   conversionInR("SeuratDisk::LoadH5Seurat", path));
    }
    if (isCellRangerFile(root)) {
        return FileKind::CellRanger;
    }
    if (root.find("barcode_idx") || root.find("umi")) {
        refuseKind(path, "Cell Ranger's list of molecules, not a matrix of counts",
                   "Open filtered_feature_bc_matrix.h5, which lies beside it.");
    }
    refuseKind(path, "an HDF5 file, but neither an h5ad nor a loom",
               asUtf8("It holds: " + (root.members().empty() ? "nothing" : listed(root.members())) + "."));
}

void refuseZarr(const std::filesystem::path& path) {
    std::error_code ignored;
    const auto folder = std::filesystem::is_directory(path, ignored) ? path : path.parent_path();
    for (const char* marker : {".zgroup", ".zarray", "zarr.json"}) {
        if (std::filesystem::exists(folder / marker, ignored) || lowerCase(fileName(path)).ends_with(".zarr") ||
            lowerCase(fileName(path)).ends_with(".zarr.zip")) {
            refuseKind(path, "a zarr store, which Veloscope cannot read",
                       "Convert it in Python with anndata.read_zarr(path).write_h5ad(\"data.h5ad\").");
        }
    }
}

void refuseKnownKinds(const std::filesystem::path& path, std::string_view start) {
    const std::string name = lowerCase(fileName(path));
    const auto named = [&](std::initializer_list<std::string_view> endings) {
        return std::ranges::any_of(endings, [&](std::string_view ending) { return name.ends_with(ending); });
    };
    const auto starts = [&](std::initializer_list<std::string_view> marks) {
        return std::ranges::any_of(marks, [&](std::string_view mark) { return start.starts_with(mark); });
    };
    if (named({".qs", ".qs2", ".qdata"}) || starts({"\x0B\x0E\x0A\x0C", "\x0B\x0E\x0A\xC1"})) {
        const bool second = named({".qs2"}) || starts({"\x0B\x0E\x0A\xC1"});
        refuseKind(path, "in the format of R's qs package, which Veloscope cannot read",
                   conversionInR(named({".qdata"}) ? "qs2::qd_read"
                                 : second          ? "qs2::qs_read"
                                                   : "qs::qread",
                                 path));
    }
    if (named({".rds", ".rds.gz", ".rdata", ".rda", ".robj"}) && !starts({"version https://git-lfs", "<!", "<html"})) {
        refuseKind(path, "not what R's saveRDS() and save() write", "Copy or download it again, or correct its name.");
    }
    if (named({".cloupe"})) {
        refuseKind(path, "a Loupe Browser file (.cloupe), which has no unspliced counts",
                   fmt::format("{} Clusters and projections exported from Loupe as CSV can then be attached.",
                               howToCountBothLayers()));
    }
    if (named({".xlsx", ".xls", ".xlsb", ".xlsm", ".ods", ".numbers"}) && starts({"PK\3\4", "\xD0\xCF\x11\xE0"})) {
        refuseKind(path, "a workbook in a format that Veloscope cannot read, or with a password",
                   "Save it as .xlsx without one, or the sheet as CSV, and give that.");
    }
    constexpr std::size_t tarMark = 257;
    if (starts({"PK\3\4", "7z\xBC\xAF"}) || (start.size() > tarMark && start.substr(tarMark).starts_with("ustar"))) {
        refuseKind(path, "an archive", "Unpack it and open what it holds.");
    }
    if (starts({"BAM\1", "CRAM\3"}) || named({".fastq", ".fastq.gz", ".fq", ".fq.gz", ".sam"})) {
        refuseKind(path, "a file of reads, not of counts", howToCountBothLayers());
    }
    if (starts({"version https://git-lfs", "<!DOCTYPE", "<!doctype", "<html"})) {
        refuseKind(path, "a web page or a placeholder, not the data", "Download the file itself.");
    }
}

} // namespace

FileKind recogniseFile(const std::filesystem::path& path) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored)) {
        std::error_code failure;
        if (const std::filesystem::directory_iterator entries(path, failure); failure) {
            refuseKind(path, "a folder that cannot be opened", "Check that you have permission to read it.");
        }
        refuseZarr(path);
        return FileKind::Folder;
    }
    requireReadableFile(path);
    std::ifstream stream(path, std::ios::binary);
    if (stream.peek() == std::ifstream::traits_type::eof()) {
        refuseKind(path, "empty", "Copy or download it again.");
    }
    const std::string start = fileStart(path, 8200);
    if (startsHdf5(start)) {
        if (UnpackedFile(path).isPacked()) {
            refuseKind(path, "a gzipped or otherwise packed HDF5 file", "Unpack it (gunzip) and open the result.");
        }
        return recogniseHdf5(path);
    }
    refuseZarr(path);
    const std::string ending = lowerCase(pathText(path.extension()));
    if (startsRData(start)) {
        return FileKind::RData;
    }
    if (start.starts_with("PK\3\4") && ending != ".xlsb" &&
        (ending == ".xlsx" || ending == ".xlsm" || start.find("xl/workbook.xml") != std::string::npos)) {
        return FileKind::Workbook;
    }
    if (start.empty()) {
        TextBlocks(path).next(); // a packed file that is damaged from its start says so
    }
    refuseKnownKinds(path, start);
    if (ending == ".h5ad" || ending == ".loom" || ending == ".h5") {
        refuseKind(path, "not an HDF5 file, as h5ad and loom files are",
                   "Copy or download it again, or correct its name.");
    }
    const std::string text = decodeText(start);
    // Reading it will report a zero byte or two in what is otherwise text.
    if (std::ranges::count_if(text, [](unsigned char c) { return c < '\t'; }) > std::ssize(text) / 100) {
        refuseKind(path, "not in a format that Veloscope reads",
                   "Give an h5ad, a loom, an R object, a folder from Cell Ranger, STARsolo, kb or alevin-fry, or "
                   "tables as CSV.");
    }
    return lowerCase(text.substr(0, 20)).starts_with("%%matrixmarket") || ending == ".mtx" ? FileKind::MatrixMarket
                                                                                           : FileKind::Text;
}

} // namespace veloscope
