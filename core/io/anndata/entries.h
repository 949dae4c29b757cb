#pragma once

// An entry is one key of one slot of an h5ad, named by its path: "X", "obs/leiden", "layers/Ms", "raw/var".

#include "core/data/dataset.h"
#include "core/io/anndata/element_writer.h"

#include <map>
#include <optional>

namespace veloscope {

enum class Axis : std::uint8_t { None, Cells, Genes };

/// What an entry's rows and columns stand for.
std::array<Axis, 2> axesOf(std::string_view path);

/// "obs" and "leiden". The slot of an entry at the top of the file is empty.
std::pair<std::string, std::string> slotAndKey(const std::string& path);

/// All entries but those that every Dataset takes in whole: the names, the two counts and Veloscope's own in uns.
std::vector<std::string> entriesOf(const Hdf5Node& root);

bool isProject(const Hdf5Node& root);

/// Which entries of a file are Veloscope's results. A project lists them, each with a digest of its values.
class Ownership {
public:
    enum class State : std::uint8_t {
        Foreign,
        Ours,
        Edited,    ///< another program has put its own values under our key
        Rearranged ///< another program has changed its cells or genes, which hides whether it was edited too
    };

    explicit Ownership(Hdf5Node root);

    /// Lists these entries of the file being written as ours.
    static void record(const ElementWriter& root, const std::vector<std::string>& paths);

    [[nodiscard]] bool lists(const std::string& path) const { return digests_.contains(path); }
    [[nodiscard]] std::vector<std::string> keysIn(std::string_view slot) const;
    [[nodiscard]] State stateOf(const std::string& path) const;

private:
    void listFirstRelease();

    Hdf5Node root_;
    std::map<std::string, std::string> digests_; ///< empty ones where the project has none
    std::map<Axis, std::string> axisDigests_;
};

/// Nothing if there is no such file.
std::optional<FileStamp> stampOf(const std::filesystem::path& file);

/// Describes the file that `data` were just read from. `stamp` is from before the reading.
SourceFile sourceFileOf(const Hdf5Node& root, const FileStamp& stamp, const Dataset& data,
                        const std::string& splicedPath = "layers/spliced");

} // namespace veloscope
