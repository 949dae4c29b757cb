#include "ui/scenes/space/gl_window.h"

#include <vtkAutoInit.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkNew.h>
#include <vtkRenderer.h>

#include <QGuiApplication>
#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <QThread>

#include <mutex>

VTK_MODULE_INIT(vtkRenderingOpenGL2)

namespace veloscope {
namespace {

/// Qt makes surfaces only on the GUI thread, so all windows take turns with this one.
struct SharedSurface {
    std::recursive_mutex turn;
    QOffscreenSurface* surface = nullptr; ///< owned by the application
    bool tried = false;
};

SharedSurface& sharedSurface() {
    static SharedSurface shared;
    return shared;
}

QSurfaceFormat coreFormat() {
    QSurfaceFormat format;
    format.setRenderableType(QSurfaceFormat::OpenGL);
    format.setVersion(3, 2);
    format.setProfile(QSurfaceFormat::CoreProfile);
    return format;
}

/// Lets the caller see whether VTK could load OpenGL's functions, without which it would crash.
class CheckedWindow final : public vtkGenericOpenGLRenderWindow {
public:
    static CheckedWindow* New() {
        auto* window = new CheckedWindow;
        window->InitializeObjectBase();
        return window;
    }
    [[nodiscard]] bool works() const { return Initialized; }
};

} // namespace

struct GlWindow::State {
    /// Does nothing if the context is lost.
    template <class Work> void withContext(const Work& work) {
        const std::lock_guard lock(sharedSurface().turn);
        if (context.makeCurrent(sharedSurface().surface)) {
            work();
            context.doneCurrent();
        }
    }

    QOpenGLContext context;
    vtkNew<CheckedWindow> window;
};

bool GlWindow::isAvailable() {
    SharedSurface& shared = sharedSurface();
    const std::lock_guard lock(shared.turn);
    auto* application = qobject_cast<QGuiApplication*>(QCoreApplication::instance());
    if (shared.tried || application == nullptr || QThread::currentThread() != application->thread()) {
        return shared.surface != nullptr;
    }
    shared.tried = true;
    // Qt's stand-in for a display promises OpenGL that it cannot always give.
    if (QGuiApplication::platformName() == "offscreen") {
        return false;
    }
    QOpenGLContext probe;
    probe.setFormat(coreFormat());
    if (!probe.create() || probe.isOpenGLES() || probe.format().version() < std::pair(3, 2)) {
        return false;
    }
    shared.surface = new QOffscreenSurface(nullptr, application);
    shared.surface->setFormat(probe.format());
    shared.surface->create();
    qAddPostRoutine([] { delete std::exchange(sharedSurface().surface, nullptr); });
    return true;
}

GlWindow::GlWindow(vtkRenderer& renderer) : state_(std::make_unique<State>()) {
    state_->context.setFormat(coreFormat());
    state_->context.create();
    CheckedWindow& window = *state_->window;
    window.SetMultiSamples(0);
    window.SetFrameBlitModeToNoBlit();
    window.SwapBuffersOff();
    window.SetAlphaBitPlanes(1);
    window.SetOwnContext(0);
    window.SetIsCurrent(true);
    window.AddRenderer(&renderer);
    state_->withContext([&] { window.OpenGLInitContext(); });
}

GlWindow::~GlWindow() {
    state_->withContext([this] {
        if (state_->window->works()) {
            state_->window->Finalize();
        }
    });
    state_->window->SetReadyForRendering(false);
}

QImage GlWindow::render(QSize size) {
    QImage image;
    CheckedWindow& window = *state_->window;
    state_->withContext([&] {
        if (window.works()) {
            window.SetSize(size.width(), size.height());
            window.Render();
            unsigned char* pixels = window.GetRGBACharPixelData(0, 0, size.width() - 1, size.height() - 1, 0);
            const auto release = [](void* owned) { delete[] static_cast<unsigned char*>(owned); };
            image = QImage(pixels, size.width(), size.height(), QImage::Format_RGBA8888_Premultiplied, release, pixels);
        }
    });
    return image;
}

} // namespace veloscope
