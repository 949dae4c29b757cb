#pragma once

#include "core/data/matrix.h"
#include "core/io/files/text_file.h"

#include <cstdint>
#include <vector>

namespace veloscope {

/// A Matrix Market file in coordinate form. Old STARsolo puts three values on a line, which are three matrices.
class MatrixMarket {
public:
    /// Reads the header only.
    explicit MatrixMarket(TextBlocks text);
    MatrixMarket(const MatrixMarket&) = delete;
    MatrixMarket& operator=(const MatrixMarket&) = delete;

    [[nodiscard]] const std::string& name() const { return text_.name(); }
    [[nodiscard]] int rows() const { return rows_; }
    [[nodiscard]] int columns() const { return columns_; }

    /// One matrix for each value of a line, without zeros. Call it once.
    std::vector<Counts> read(bool transpose, const Progress& progress);

private:
    /// The next line that is neither blank nor a comment; empty at the end.
    std::string_view nextLine();

    TextBlocks text_;
    std::string_view block_;
    std::string_view firstEntry_;
    std::int64_t line_ = 0;
    int rows_ = 0;
    int columns_ = 0;
    std::int64_t entries_ = 0;
    int valuesPerLine_ = 1;
};

} // namespace veloscope
