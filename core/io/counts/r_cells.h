#pragma once

#include "core/io/rdata/r_experiment.h"
#include "core/io/rdata/r_frame.h"

namespace veloscope {

/// The names, columns, identities and embeddings of an R object's cells, on their way out of the file.
class RCells {
public:
    RCells(RFile& file, const RExperiment& object);
    RCells(const RCells&) = delete;
    RCells& operator=(const RCells&) = delete;

    [[nodiscard]] std::int64_t count() const { return rows_; }
    /// Call it once, after the file's fetch(). `stem` names what has no name of its own.
    Dataset take(const std::string& stem);

private:
    struct Coordinates {
        std::string name;
        int rows = 0;
        int columns = 0;
        std::vector<double> values{}; ///< column by column
        std::vector<std::string> cellNames{};
        std::vector<std::string> axisNames{};
    };

    void takeIdentities(Dataset& data, const std::string& stem);
    void takeCoordinates(Dataset& data);

    bool isTable_;
    std::int64_t rows_;
    std::vector<std::string> names_;
    RColumns columns_;
    RColumns identities_;
    std::vector<std::string> identityNames_;
    std::deque<Coordinates> coordinates_;
};

/// For each of `wanted` its place among `names`, or -1. Lists of one length that lack names go by position.
std::vector<int> placesByName(const std::vector<std::string>& wanted, const std::vector<std::string>& names,
                              std::size_t count);

} // namespace veloscope
