#pragma once

#include "core/data/dataset.h"
#include "core/io/rdata/r_file.h"

#include <deque>

namespace veloscope {

/// The columns of a data.frame or of Bioconductor's DataFrame, or null.
const RValue& rFrameColumns(const RValue& frame);
/// Null where the rows are only numbered.
const RValue& rFrameRowNames(const RValue& frame);
/// -1 if it is neither kind of frame.
std::int64_t rFrameRows(const RValue& frame);

/// Vectors and factors on their way out of the file. A factor keeps the order of its levels.
class RColumns {
public:
    RColumns(RFile& file, std::int64_t rows) : file_(file), rows_(rows) {}

    /// False for what is not one plain value a row.
    bool ask(const std::string& name, const RValue& vector);
    /// Call it once, after the file's fetch().
    std::vector<Column> take();

private:
    struct Pending {
        std::string name;
        const RValue* vector = nullptr;
        std::vector<double> numbers;
        std::vector<std::string> texts; ///< or a factor's levels
    };

    RFile& file_;
    std::int64_t rows_;
    std::deque<Pending> pending_;
};

} // namespace veloscope
