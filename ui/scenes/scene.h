#pragma once

#include "ui/model/content/views.h"
#include "ui/scenes/parts/view.h"

#include <vtkSmartPointer.h>

class vtkContextDevice2D; // NOLINT(readability-identifier-naming): VTK's name
class vtkContextScene;

namespace veloscope {

/// A vtkContextScene that holds one view. It knows no widget and no file: it paints on any device.
class Scene {
public:
    explicit Scene(ViewKind kind);
    /// Takes over a new view.
    explicit Scene(View* view);
    ~Scene();
    Scene(const Scene&) = delete;
    Scene& operator=(const Scene&) = delete;

    [[nodiscard]] View& view() const { return *view_; }
    void paint(vtkContextDevice2D& device, QSize size);

private:
    vtkSmartPointer<View> view_;
    vtkSmartPointer<vtkContextScene> scene_;
};

} // namespace veloscope
