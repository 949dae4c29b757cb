#pragma once

#include "core/data/dataset.h"

#include <span>
#include <string>
#include <vector>

namespace veloscope {

/// Whether a numeric column has only a few small whole numbers, as clusters have after a conversion from R.
bool couldBeCategories(const Column& column);
/// A column as categories; numbers keep their order.
Column asCategories(const Column& column);
/// Makes categories of text with few different values, and of small whole numbers under a name like "cluster".
void recogniseCategories(Column& column);
/// As recogniseCategories(), after joining labels that differ only in their spaces, which `notes` is told of.
void settleLabels(Column& column, std::vector<std::string>& notes);

int rowCount(const Column& column);
bool isMissing(const Column& column, int row);
bool isAllMissing(const Column& column);
std::vector<std::string> columnTexts(const Column& column);
Column textColumn(std::string name, std::span<const std::string> texts);

/// Like selectRows(), but a row of -1 is missing.
Column gatherRows(const Column& column, std::span<const int> rows);
Matrix<float> gatherRows(const Matrix<float>& coordinates, std::span<const int> rows);
/// The rows of `first`, then those of `second`. Categories keep their order and colours; numbers met by text
/// become text.
Column concatenated(const Column& first, const Column& second);

/// `name`, or `name_2` and so on if that is taken.
template <class T> std::string freeName(const std::vector<T>& items, const std::string& name) {
    std::string candidate = name;
    for (int n = 2; findNamed(items, candidate) != nullptr; ++n) {
        candidate = name + '_' + std::to_string(n);
    }
    return candidate;
}

} // namespace veloscope
