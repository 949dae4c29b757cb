#pragma once

#include <QImage>

#include <memory>

class vtkRenderer; // NOLINT(readability-identifier-naming): VTK's name

namespace veloscope {

/// A VTK render window on an OpenGL context that no widget owns, so that the screen and a file get the same picture
/// and a system without OpenGL loses nothing else. It belongs to the thread that made it.
class GlWindow {
public:
    /// Whether OpenGL 3.2 is there. The GUI thread must ask before another thread can get a yes.
    static bool isAvailable();

    /// Needs isAvailable().
    explicit GlWindow(vtkRenderer& renderer);
    ~GlWindow();
    GlWindow(const GlWindow&) = delete;
    GlWindow& operator=(const GlWindow&) = delete;

    /// With the lowest row first, and transparent where nothing is. Null if OpenGL has failed.
    QImage render(QSize size);

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace veloscope
