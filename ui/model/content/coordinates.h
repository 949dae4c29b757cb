#pragma once

#include "core/project/project.h"

#include <QString>

#include <memory>
#include <string>
#include <vector>

namespace veloscope {

inline constexpr const char* componentsName = "components"; ///< the computed principal components
inline constexpr const char* spaceUmapName = "umap3d";      ///< computed when it is asked for

struct Coordinates {
    std::string name;
    const Matrix<float>* values = nullptr; ///< owned by the analysis; null for the UMAP in space
};

/// What can be drawn in two or three dimensions, the usual choice first.
std::vector<Coordinates> choosableCoordinates(const Analysis& analysis, int dimensions);
/// Those that the view names, else the usual ones; without a name if there are none.
Coordinates chosenCoordinates(const Project& project, int dimensions);

/// The columns of some coordinates that are drawn.
struct Projection {
    const Matrix<float>* source = nullptr;
    std::vector<int> axes;
    Embedding embedding;

    /// "UMAP 1", "PC 4".
    [[nodiscard]] QString axisTitle(int axis) const;
};

/// `previous` itself if it is the same.
std::shared_ptr<const Projection> projectionOf(const Coordinates& coordinates, const ViewState& view, int dimensions,
                                               const std::shared_ptr<const Projection>& previous);

} // namespace veloscope
