#include "core/io/import/file_kind.h"

#include "core/io/counts/layer_names.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"
#include "core/io/files/text_file.h"
#include "core/io/hdf5/node.h"

#include <fmt/core.h>

#include <fstream>

namespace veloscope {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view adviceForR =
    "Open the loom or the folder that the counts came from, and attach labels and embeddings saved from R with "
    "write.csv(object@meta.data, \"metadata.csv\") and write.csv(Embeddings(object, \"umap\"), \"umap.csv\"). "
    "Run object$cell_type <- Idents(object) first, to keep the clusters' names.";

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
        refuseKind(path, "an h5Seurat file, which Veloscope cannot read", adviceForR);
    }
    for (const std::string& name : root.members()) {
        if (root.at(name).find("barcodes") || name == "barcode_idx") {
            refuseKind(path, "a Cell Ranger file, which does not tell spliced from unspliced counts",
                       howToCountBothLayers());
        }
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
    if (named({".rds", ".rds.gz", ".rdata", ".rda", ".robj", ".qs"}) || starts({"X\n\0\0\0"sv, "RDX2\n", "RDX3\n"})) {
        refuseKind(path, "an R data file (.rds), which only R can read", adviceForR);
    }
    if (named({".cloupe"})) {
        refuseKind(path, "a Loupe Browser file (.cloupe), which has no unspliced counts",
                   fmt::format("{} Clusters and projections exported from Loupe as CSV can then be attached.",
                               howToCountBothLayers()));
    }
    if (named({".xlsx", ".xls", ".xlsm", ".ods", ".numbers"}) && starts({"PK\3\4", "\xD0\xCF\x11\xE0"})) {
        refuseKind(path, "a spreadsheet workbook", "Save the sheet as CSV and give that.");
    }
    constexpr std::size_t tarMark = 257;
    if (starts({"PK\3\4", "BZh9", "\xFD\x37zXZ", "7z\xBC\xAF", "\x28\xB5\x2F\xFD"}) ||
        (start.size() > tarMark && start.substr(tarMark).starts_with("ustar"))) {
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
    const bool gzipped = stream.peek() == 0x1F;
    const std::string start = fileStart(path, 8200);
    if (startsHdf5(start)) {
        if (gzipped) {
            refuseKind(path, "a gzipped HDF5 file", "Unpack it (gunzip) and open the result.");
        }
        return recogniseHdf5(path);
    }
    refuseZarr(path);
    refuseKnownKinds(path, start);
    const std::string ending = lowerCase(pathText(path.extension()));
    if (ending == ".h5ad" || ending == ".loom" || ending == ".h5") {
        refuseKind(path, "not an HDF5 file, as h5ad and loom files are",
                   "Copy or download it again, or correct its name.");
    }
    const std::string text = decodeText(start);
    // Reading it will report a zero byte or two in what is otherwise text.
    if (std::ranges::count_if(text, [](unsigned char c) { return c < '\t'; }) > std::ssize(text) / 100) {
        refuseKind(path, "not in a format that Veloscope reads",
                   "Give an h5ad, a loom, a folder from STARsolo, kb or alevin-fry, or tables as CSV.");
    }
    return lowerCase(text.substr(0, 20)).starts_with("%%matrixmarket") || ending == ".mtx" ? FileKind::MatrixMarket
                                                                                           : FileKind::Text;
}

} // namespace veloscope
