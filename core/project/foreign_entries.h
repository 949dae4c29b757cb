#pragma once

// What a save takes over from the files that the data came from: every entry that is not a result of ours. Results
// need no registering. Whatever is in the new file when finish() is called, and is not the input's, is ours.

#include "core/io/anndata/entries.h"
#include "core/io/anndata/gather.h"
#include "core/project/project.h"

#include <list>
#include <set>

namespace veloscope {

class ForeignEntries {
public:
    /// An entry turned out to be damaged. It is among the losses now, and the save can start again without it.
    struct GivenUp : std::exception {};

    /// Looks at the sources as they are now, and writes nothing. `analysis` and `progress` must outlive it.
    ForeignEntries(const Analysis& analysis, const std::vector<SourceFile>& sources, const Progress& progress);

    /// What cannot be taken over, a line for each file and cause.
    [[nodiscard]] std::vector<std::string> losses() const;
    /// A project's X that is not ours stays X.
    [[nodiscard]] bool hasX() const;
    /// What the source calls the index of "obs" or "var"; may be empty.
    [[nodiscard]] std::string indexKey(const std::string& slot) const;

    /// Tells where the input's column or embedding at this place goes. True if finish() will copy it there from its
    /// source, which has it in its exact type.
    bool claim(const std::string& slot, std::size_t place, const std::string& key);
    /// Likewise for the colours of a column of obs, after the column itself.
    bool claimColours(std::size_t place, const Column& column, const std::string& key);

    /// Lists our results in the file, then adds the foreign entries. One whose key is taken gets the suffix "_input".
    void finish(const ElementWriter& root);

private:
    /// Where each cell or gene of the input is along one axis of an element, or -1.
    struct Places {
        std::vector<int> ofInput;
        std::int64_t count = 0;
    };
    struct Part {
        Hdf5Node element;
        std::array<std::shared_ptr<const Places>, 2> places; ///< null for an axis that is not aligned
    };
    struct Entry {
        std::string path;
        std::string file;
        std::vector<Part> parts;
        int sources = 1;
        bool inDataset = false; ///< so nothing is lost without it
        std::string claimed{};  ///< the path that it goes to
    };
    using Selection = std::array<std::vector<int>, 2>;

    static std::shared_ptr<const Places> placesOf(const std::vector<std::int64_t>& wanted,
                                                  const std::vector<std::int64_t>& stored);
    void addSource(const SourceFile& source);
    void addEntries(const SourceFile& source, const Hdf5Node& root,
                    const std::map<Axis, std::vector<std::int64_t>>& keys);
    void addRemainders(const SourceFile& source, const Hdf5Node& root, Entry& entry, const std::string& storedPath);
    void merge(Entry entry);
    template <class T> void match(const std::string& slot, const std::vector<T>& items);
    [[nodiscard]] bool holds(const Entry& entry, const Column& column) const;
    [[nodiscard]] bool holds(const Entry& entry, const Embedding& embedding) const;
    [[nodiscard]] std::string obstacleTo(const Entry& entry) const;
    /// An empty cause stands for an entry that cannot be read.
    void giveUp(std::list<Entry>::iterator entry, const std::string& cause);
    [[nodiscard]] std::list<Entry>::iterator find(const std::string& path);

    [[nodiscard]] Selection analysedOf(const Entry& entry) const;
    [[nodiscard]] static std::vector<Piece> piecesOf(const Entry& entry, const Selection& selection);
    [[nodiscard]] const std::vector<std::string>& namesAlong(Axis axis) const;
    void write(const ElementWriter& root, const Entry& entry, const std::string& path);
    void writeRemainders(const ElementWriter& root, const Entry& entry, const std::string& path);
    void requireUnchangedSources() const;

    const Analysis& analysis_;
    const Progress& progress_;
    std::list<Entry> entries_;
    std::map<std::pair<std::string, std::string>, std::vector<std::string>> losses_; ///< by file and cause
    std::map<std::filesystem::path, FileStamp> stamps_;
    std::map<std::string, std::string> indexKeys_;
    /// The entry that each of the input's items was read from, by slot and place.
    std::map<std::pair<std::string, std::size_t>, std::string> matches_;
    std::set<std::string> inputPaths_; ///< in the new file
    /// Lists of keys that many remainders share: where they are in the new file, and what they mean in a source.
    std::map<std::pair<Axis, std::vector<int>>, std::string> writtenKeys_;
    std::map<std::pair<Axis, std::vector<std::int64_t>>, std::shared_ptr<const Places>> readKeys_;
};

/// The group of a project with the values of foreign entries for the cells and genes that are not analysed.
inline constexpr auto remaindersGroup = "uns/veloscope/input/remainders";

} // namespace veloscope
