#include "core/io/anndata/gather.h"

#include "core/io/anndata/digest.h"
#include "core/io/anndata/elements.h"

#include <hdf5.h>

#include <algorithm>

namespace veloscope {
namespace {

constexpr auto unlikeParts = "stored in different ways for different cells or genes";
constexpr auto unknownKind = "of a kind whose rows Veloscope cannot pick";

bool isEveryPlace(const std::vector<int>& places, std::int64_t count) {
    return std::ssize(places) == count && places == allIndices(static_cast<int>(count));
}

bool isOneWholeElement(const std::vector<Piece>& pieces) {
    const Piece& piece = pieces.front();
    return pieces.size() == 1 && isEveryPlace(piece.rows, piece.extent[0]) &&
           (piece.columns.empty() || isEveryPlace(piece.columns, piece.extent[1]));
}

std::vector<Piece> membersOfPieces(std::vector<Piece> pieces, const std::string& name) {
    for (Piece& piece : pieces) {
        piece.element = piece.element.at(name);
    }
    return pieces;
}

/// The members of a group that have a value for each row. None for a kind that we do not know.
std::vector<std::string> membersByRow(const Hdf5Node& group) {
    const std::string encoding = group.textAttribute("encoding-type");
    if (encoding == "dataframe") {
        return group.find("__categories") ? std::vector<std::string>() : columnKeysOf(group);
    }
    if (encoding == "categorical") {
        return {"codes"};
    }
    return encoding.starts_with("nullable-") ? std::vector<std::string>{"values", "mask"} : std::vector<std::string>();
}

bool fitsExtent(const Piece& piece, std::span<const std::int64_t> shape) {
    return !shape.empty() && shape[0] == piece.extent[0] &&
           (piece.columns.empty() || (shape.size() > 1 && shape[1] == piece.extent[1]));
}

/// The lengths of the axes that are taken as they are.
std::vector<std::int64_t> innerShape(const Piece& piece, std::span<const std::int64_t> shape) {
    return {shape.begin() + (piece.columns.empty() ? 1 : 2), shape.end()};
}

std::string obstacleInArrays(const std::vector<Piece>& pieces, bool sparse) {
    std::optional<Hdf5Node> firstValues;
    std::vector<std::int64_t> firstInner;
    for (const Piece& piece : pieces) {
        const auto matrix = sparse ? matrixShape(piece.element) : std::nullopt;
        const auto shape = matrix ? std::vector(matrix->begin(), matrix->end()) : piece.element.shape();
        if (!fitsExtent(piece, shape)) {
            return "not in the shape of the file's cells and genes";
        }
        const Hdf5Node values = sparse ? piece.element.at("data") : piece.element;
        if (!values.isPlainDataset() || H5Tdetect_class(values.valueType().id(), H5T_REFERENCE) > 0 ||
            (sparse && H5Tget_class(values.valueType().id()) == H5T_STRING) ||
            (sparse && H5Tdetect_class(values.valueType().id(), H5T_VLEN) > 0)) {
            return unknownKind;
        }
        values.requireFilters();
        if (!firstValues) {
            firstValues = values;
            firstInner = innerShape(piece, shape);
        } else if (H5Tequal(firstValues->valueType().id(), values.valueType().id()) <= 0 ||
                   firstInner != innerShape(piece, shape)) {
            return unlikeParts;
        }
    }
    return {};
}

std::string obstacleInElements(const std::vector<Piece>& pieces, int depth) {
    const Hdf5Node& first = pieces.front().element;
    const auto allAgree = [&](const auto& property) {
        return std::ranges::all_of(pieces, [&](const Piece& p) { return property(p.element) == property(first); });
    };
    if (!allAgree([](const Hdf5Node& node) { return std::pair(node.isGroup(), sparseLayout(node)); })) {
        return unlikeParts;
    }
    if (!first.isGroup() || matrixShape(first)) {
        return obstacleInArrays(pieces, first.isGroup());
    }
    const std::vector<std::string> members = membersByRow(first);
    if (members.empty() || depth > 1) {
        return unknownKind;
    }
    const bool categorical = first.textAttribute("encoding-type") == "categorical";
    if (!allAgree(membersByRow) ||
        (categorical && !allAgree([](const Hdf5Node& node) { return digestOf(node.at("categories")); }))) {
        return unlikeParts;
    }
    for (const std::string& member : members) {
        if (std::string obstacle = obstacleInElements(membersOfPieces(pieces, member), depth + 1); !obstacle.empty()) {
            return obstacle;
        }
    }
    return {};
}

} // namespace

std::string obstacleToGathering(const std::vector<Piece>& pieces) {
    const auto present = [](const std::vector<int>& places) {
        return places.empty() ? 1 : std::ranges::count_if(places, [](int place) { return place >= 0; });
    };
    std::int64_t supplied = 0;
    for (const Piece& piece : pieces) {
        supplied += present(piece.rows) * present(piece.columns);
        // anndata 0.6 has columns as fields of one array, and 0.7 keeps their categories elsewhere.
        if (!(piece.element.isGroup() || piece.element.isPlainDataset()) || piece.element.attribute("categories")) {
            return "in a format from before anndata 0.8";
        }
    }
    if (pieces.empty() ||
        supplied != std::ssize(pieces[0].rows) * std::max<std::int64_t>(std::ssize(pieces[0].columns), 1)) {
        return "no values for some of the cells or genes that are now analysed";
    }
    return isOneWholeElement(pieces) ? std::string() : obstacleInElements(pieces, 0);
}

void gather(const ElementWriter& parent, const std::string& key, const std::vector<Piece>& pieces,
            const std::vector<std::string>& rowNames, const Progress& progress) {
    const Hdf5Node& first = pieces.front().element;
    const std::string encoding = first.textAttribute("encoding-type");
    // anndata refuses a frame whose index is not that of obs or var.
    const bool renamed = encoding == "dataframe" && readRowNames(first) != rowNames;
    if (isOneWholeElement(pieces) && !renamed) {
        parent.copy(key, first);
    } else if (!first.isGroup()) {
        gatherDense(parent, key, pieces, progress);
    } else if (matrixShape(first)) {
        gatherSparse(parent, key, pieces, progress);
    } else {
        const std::vector<std::string> members = membersByRow(first);
        if (members.empty()) {
            first.fail("cannot be given other row names");
        }
        const ElementWriter group = parent.group(key);
        group.copyAttributes(first);
        for (const std::string& member : members) {
            gather(group, member, membersOfPieces(pieces, member), rowNames, progress);
        }
        if (encoding == "dataframe") {
            group.strings(indexKeyOf(first), rowNames);
        } else if (encoding == "categorical") {
            group.copy("categories", first.at("categories"));
        }
    }
}

} // namespace veloscope
