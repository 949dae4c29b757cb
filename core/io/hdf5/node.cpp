#include "core/io/hdf5/node.h"

#include "core/data/limits.h"
#include "core/io/files/input_checks.h"
#include "core/io/files/text.h"
#include "core/io/files/text_encoding.h"
#include "core/io/hdf5/filters.h"

#include <fmt/core.h>
#include <hdf5.h>

#include <algorithm>
#include <cstring>
#include <type_traits>

namespace veloscope {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>, "HDF5 1.10 or later is needed");

Hdf5Node::Type classOfValues(hid_t type) {
    switch (H5Tget_class(type)) {
    case H5T_INTEGER:
        return Hdf5Node::Type::Integer;
    case H5T_FLOAT:
        return Hdf5Node::Type::Real;
    case H5T_ENUM: // h5py's Booleans have two members; R's have a third for NA
        return H5Tget_member_index(type, "TRUE") >= 0 ? Hdf5Node::Type::Boolean : Hdf5Node::Type::Integer;
    case H5T_STRING:
        return Hdf5Node::Type::Text;
    case H5T_COMPOUND:
        return Hdf5Node::Type::Compound;
    default:
        return Hdf5Node::Type::Other;
    }
}

struct LastError {
    bool truncated = false;
    bool unknownVersion = false;
};

LastError lastError() {
    LastError causes;
    const auto look = [](unsigned, const H5E_error2_t* error, void* found) -> herr_t {
        auto& seen = *static_cast<LastError*>(found);
        seen.truncated |= error->min_num == H5E_TRUNCATED;
        seen.unknownVersion |=
            error->desc != nullptr && mentionsAny(error->desc, {"bad version number", "bad superblock version"});
        return 0;
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, look, &causes);
    return causes;
}

[[noreturn]] void refuseNewerFormat(const std::string& file) {
    throw Error(fmt::format("{} uses a newer HDF5 format than this build's HDF5 {}.{} reads, as files written with "
                            "libver=\"latest\" do. Save it again without that option; for an h5ad, "
                            "anndata.read_h5ad(path).write_h5ad(\"copy.h5ad\") does so.",
                            file, H5_VERS_MAJOR, H5_VERS_MINOR));
}

[[noreturn]] void explainFailureToOpen(const std::filesystem::path& file, const char* hdf5Name) {
    const auto [truncated, unknownVersion] = lastError();
    if (unknownVersion) {
        refuseNewerFormat(fileName(file));
    }
    if (!truncated && H5Fis_hdf5(hdf5Name) <= 0) {
        throw Error(fmt::format("{} is not an HDF5 file, as projects, h5ad and loom files are. Check that it is the "
                                "right file, or copy it again.",
                                fileName(file)));
    }
    throw Error(fmt::format("{} is {}. Copy or download it again.", fileName(file),
                            truncated ? "cut short (truncated)" : "damaged, cut short or still being written"));
}

herr_t refuseExternalLink(const char*, const char*, const char*, const char*, unsigned*, hid_t, void* met) {
    *static_cast<bool*>(met) = true;
    return -1;
}

[[noreturn]] void refuseExternalData(const std::string& file, const std::string& path) {
    throw Error(fmt::format("{} keeps {} in another file, which Veloscope does not follow. Save the data as one "
                            "self-contained file.",
                            file, path));
}

} // namespace

void prepareHdf5() {
    // HDF5 keeps its filters per process and its error handler per thread.
    [[maybe_unused]] static const bool registered = [] {
        H5dont_atexit(); // its clean-up prints pages after a damaged file
        H5PLset_loading_state(0);
        registerHdf5Filters();
        return true;
    }();
    [[maybe_unused]] thread_local const herr_t silenced = H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

std::string hdf5Path(const std::filesystem::path& file) {
    const std::u8string bytes = file.u8string();
    return {bytes.begin(), bytes.end()};
}

Hdf5Handle::Hdf5Handle(const Hdf5Handle& other) : id_(other.id_) {
    if (valid()) {
        H5Iinc_ref(id());
    }
}

Hdf5Handle::~Hdf5Handle() {
    if (valid()) {
        H5Idec_ref(id());
    }
}

std::int64_t Hdf5Handle::id() const {
    prepareHdf5();
    return id_;
}

Hdf5Node Hdf5Node::openFile(const std::filesystem::path& file) {
    requireReadableFile(file);
    prepareHdf5();
    const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
    // Locks fail on network drives, and while a notebook has the file open.
    H5Pset_file_locking(access.id(), false, true);
    const std::string name = hdf5Path(file);
    const Hdf5Handle opened(H5Fopen(name.c_str(), H5F_ACC_RDONLY, access.id()));
    if (!opened.valid()) {
        explainFailureToOpen(file, name.c_str());
    }
    return {Hdf5Handle(H5Gopen2(opened.id(), "/", H5P_DEFAULT)), veloscope::fileName(file), ""};
}

Hdf5Node::Hdf5Node(Hdf5Handle handle, std::string fileName, std::string path)
    : handle_(std::move(handle)), fileName_(std::move(fileName)), path_(std::move(path)) {
    if (!handle_.valid()) {
        if (lastError().unknownVersion) {
            refuseNewerFormat(fileName_);
        }
        fail("cannot be opened");
    }
    const hid_t id = handle_.id();
    const H5I_type_t kind = H5Iget_type(id);
    if (kind != H5I_DATASET && kind != H5I_ATTR) {
        type_ = kind == H5I_GROUP ? Type::Group : Type::Other;
        return;
    }
    isAttribute_ = kind == H5I_ATTR;
    if (!isAttribute_) {
        const Hdf5Handle creation(H5Dget_create_plist(id));
        if (H5Pget_layout(creation.id()) == H5D_VIRTUAL || H5Pget_external_count(creation.id()) > 0) {
            refuseExternalData(fileName_, path_);
        }
    }
    valueType_ = Hdf5Handle(isAttribute_ ? H5Aget_type(id) : H5Dget_type(id));
    const Hdf5Handle space(isAttribute_ ? H5Aget_space(id) : H5Dget_space(id));
    std::array<hsize_t, H5S_MAX_RANK> extent{};
    const int rank = H5Sget_simple_extent_dims(space.id(), extent.data(), nullptr);
    if (rank < 0 || !valueType_.valid()) {
        fail("cannot be opened");
    }
    type_ = classOfValues(valueType_.id());
    if (H5Sget_simple_extent_type(space.id()) != H5S_NULL) {
        shape_.assign(extent.begin(), extent.begin() + rank);
        countValues();
    }
}

std::filesystem::path Hdf5Node::file() const {
    std::string name(std::max<std::int64_t>(H5Fget_name(handle_.id(), nullptr, 0), 0), '\0');
    H5Fget_name(handle_.id(), name.data(), name.size() + 1);
    return std::u8string(name.begin(), name.end());
}

void Hdf5Node::countValues() {
    constexpr std::int64_t most = std::int64_t{1} << 56;
    size_ = 1;
    for (const std::int64_t length : shape_) {
        if (length < 0 || (length > 0 && size_ > most / length)) {
            fail("claims an impossible size");
        }
        size_ *= length;
    }
}

std::vector<std::string> Hdf5Node::members() const {
    std::vector<std::string> names;
    if (isGroup()) {
        const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
            static_cast<std::vector<std::string>*>(list)->emplace_back(name);
            return 0;
        };
        if (H5Literate(handle_.id(), H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names) < 0) {
            fail("cannot be listed");
        }
    } else if (type_ == Type::Compound && field_.empty()) {
        for (int i = 0; i < H5Tget_nmembers(valueType_.id()); ++i) {
            if (char* name = H5Tget_member_name(valueType_.id(), i)) {
                names.emplace_back(name);
                H5free_memory(name);
            }
        }
    }
    return names;
}

std::optional<Hdf5Node> Hdf5Node::find(std::string_view name) const {
    if (type_ == Type::Compound) {
        return field(std::string(name));
    }
    std::optional<Hdf5Node> node = *this;
    for (std::size_t start = 0; node && start <= name.size();) {
        const std::size_t end = std::min(name.find('/', start), name.size());
        node = node->member(std::string(name.substr(start, end - start)));
        start = end + 1;
    }
    return node;
}

std::optional<Hdf5Node> Hdf5Node::member(const std::string& name) const {
    if (!isGroup() || name.empty() || name == ".") {
        return std::nullopt;
    }
    const htri_t exists = H5Lexists(handle_.id(), name.c_str(), H5P_DEFAULT);
    if (exists < 0) {
        fail("cannot be listed");
    }
    if (exists == 0) {
        return std::nullopt;
    }
    bool external = false;
    const Hdf5Handle access(H5Pcreate(H5P_LINK_ACCESS));
    H5Pset_elink_cb(access.id(), refuseExternalLink, &external);
    Hdf5Handle opened(H5Oopen(handle_.id(), name.c_str(), access.id()));
    std::string path = path_ + '/' + asUtf8(name);
    if (external) {
        refuseExternalData(fileName_, path);
    }
    return Hdf5Node(std::move(opened), fileName_, std::move(path));
}

std::optional<Hdf5Node> Hdf5Node::field(const std::string& name) const {
    const int index = field_.empty() && !name.empty() ? H5Tget_member_index(valueType_.id(), name.c_str()) : -1;
    if (index < 0) {
        return std::nullopt;
    }
    Hdf5Node node = *this;
    node.field_ = name;
    node.path_ += '/' + asUtf8(name);
    node.valueType_ = Hdf5Handle(H5Tget_member_type(valueType_.id(), index));
    if (H5Tget_class(node.valueType_.id()) == H5T_ARRAY) {
        std::array<hsize_t, H5S_MAX_RANK> extent{};
        node.fieldRank_ = std::max(H5Tget_array_dims2(node.valueType_.id(), extent.data()), 0);
        node.shape_.insert(node.shape_.end(), extent.begin(), extent.begin() + node.fieldRank_);
        node.valueType_ = Hdf5Handle(H5Tget_super(node.valueType_.id()));
        node.countValues();
    }
    node.type_ = classOfValues(node.valueType_.id());
    return node;
}

Hdf5Node Hdf5Node::at(std::string_view name) const {
    auto node = find(name);
    if (!node) {
        fail(fmt::format("lacks {}", excerpt(name)));
    }
    return std::move(*node);
}

bool Hdf5Node::sameMember(const std::string& name, const Hdf5Node& other) const {
    H5L_info_t own{};
    H5L_info_t others{};
    return H5Lget_info(handle_.id(), name.c_str(), &own, H5P_DEFAULT) >= 0 &&
           H5Lget_info(handle_.id(), other.path_.c_str(), &others, H5P_DEFAULT) >= 0 && own.type == H5L_TYPE_HARD &&
           others.type == H5L_TYPE_HARD && std::memcmp(&own.u, &others.u, sizeof(haddr_t)) == 0;
}

std::optional<Hdf5Node> Hdf5Node::attribute(const std::string& name) const {
    if (isAttribute_ || !field_.empty() || H5Aexists(handle_.id(), name.c_str()) <= 0) {
        return std::nullopt;
    }
    return Hdf5Node(Hdf5Handle(H5Aopen(handle_.id(), name.c_str(), H5P_DEFAULT)), fileName_, path_ + '@' + name);
}

std::string Hdf5Node::textAttribute(const std::string& name) const {
    const auto node = attribute(name);
    return node && node->type() == Type::Text && node->size() == 1 ? node->text() : std::string();
}

bool Hdf5Node::isPlainDataset() const { return valueType_.valid() && !isAttribute_ && field_.empty(); }

std::array<std::int64_t, 2> Hdf5Node::chunkShape() const {
    if (isPlainDataset()) {
        const Hdf5Handle creation(H5Dget_create_plist(handle_.id()));
        std::array<hsize_t, 2> chunk{1, 1};
        if (H5Pget_layout(creation.id()) == H5D_CHUNKED && H5Pget_chunk(creation.id(), 2, chunk.data()) > 0) {
            return {std::max<std::int64_t>(chunk[0], 1), std::max<std::int64_t>(chunk[1], 1)};
        }
    }
    return {1, shape_.size() > 1 ? std::max<std::int64_t>(shape_[1], 1) : 1};
}

bool Hdf5Node::isStored() const { return isAttribute_ || H5Dget_storage_size(handle_.id()) > 0; }

void Hdf5Node::requireRoom(double bytesEach) const {
    // Far beyond what real values compress to, with room for small arrays that are all default.
    constexpr double greatestCompression = 1e5;
    constexpr double small = 1e6;
    const auto values = static_cast<double>(size_);
    if (values > small && !isAttribute_ &&
        values > greatestCompression * static_cast<double>(H5Dget_storage_size(handle_.id()))) {
        fail(fmt::format("claims {} values that the file does not hold", withCommas(size_)));
    }
    requireMemory(values * bytesEach, "Reading " + fileName_);
}

void Hdf5Node::fail(std::string_view problem) const {
    throw Error(fmt::format("{} is damaged: {} {}. Copy it again, or write it again from its source.", fileName_,
                            path_.empty() ? "its top level" : path_, problem));
}

} // namespace veloscope
