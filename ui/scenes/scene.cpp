#include "ui/scenes/scene.h"

#include <vtkContext2D.h>
#include <vtkContextScene.h>
#include <vtkNew.h>

namespace veloscope {
namespace {

View* newViewOf(ViewKind kind) {
    switch (kind) {
    case ViewKind::Phase:
        return newPhaseView();
    case ViewKind::GeneTime:
        return newGeneTimeView();
    case ViewKind::Rates:
        return newRatesView();
    case ViewKind::Clock:
        return newClockView();
    case ViewKind::Bandwidth:
        return newBandwidthView();
    case ViewKind::Hitting:
        return newHittingView();
    case ViewKind::Counts:
        return newCountsView();
    case ViewKind::Fates:
        return newFatesView();
    case ViewKind::Paths:
        return newPathsView();
    case ViewKind::Trends:
        return newTrendsView();
    case ViewKind::Heatmap:
        return newHeatmapView();
    case ViewKind::Dots:
        return newDotsView();
    case ViewKind::Space:
        return newSpaceView();
    case ViewKind::Compare:
        return newCompareView();
    case ViewKind::Embedding:
        break;
    }
    return newEmbeddingView();
}

} // namespace

Scene::Scene(ViewKind kind) : Scene(newViewOf(kind)) {}

Scene::Scene(View* view) : view_(vtkSmartPointer<View>::Take(view)), scene_(vtkSmartPointer<vtkContextScene>::New()) {
    scene_->AddItem(view_);
}

Scene::~Scene() = default;

void Scene::paint(vtkContextDevice2D& device, QSize size) {
    const vtkNew<vtkContext2D> context;
    context->Begin(&device);
    scene_->SetGeometry(size.width(), size.height());
    scene_->Paint(context);
    context->End();
}

} // namespace veloscope
