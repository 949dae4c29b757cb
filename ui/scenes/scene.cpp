#include "ui/scenes/scene.h"

#include <vtkContext2D.h>
#include <vtkContextScene.h>
#include <vtkNew.h>

namespace veloscope {

Scene::Scene(ViewKind kind) : Scene(withKind(kind, []<ViewKind Kind> { return newViewOf(ViewTag<Kind>()); })) {
    view_->setKind(kind);
}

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
