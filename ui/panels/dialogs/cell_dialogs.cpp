#include "ui/panels/dialogs/dialogs.h"

#include "core/data/limits.h"
#include "core/preprocess/annotations.h"
#include "core/project/cell_sets.h"
#include "core/project/cluster_edits.h"
#include "ui/canvas/figure_plan.h"
#include "ui/model/content/coordinates.h"
#include "ui/model/document/cluster_editing.h"
#include "ui/panels/parts/prompts.h"
#include "ui/panels/parts/widgets.h"

#include <QCheckBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QListWidget>
#include <QSpinBox>

namespace veloscope {
namespace {

/// A row without a label takes the whole width.
void askInForm(Commands& commands, const QString& title, const QString& explanation,
               const std::vector<std::pair<QString, QWidget*>>& rows, const QString& verb,
               const std::function<void()>& then) {
    auto* dialog = new QDialog(commands.window);
    dialog->setWindowTitle(title);
    auto* form = new QFormLayout(dialog);
    form->setSizeConstraint(QLayout::SetFixedSize);
    QLabel* text = plainLabel(explanation);
    text->setMinimumWidth(400);
    form->addRow(text);
    for (const auto& [label, field] : rows) {
        label.isEmpty() ? form->addRow(field) : form->addRow(label, field);
    }
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    buttons->button(QDialogButtonBox::Ok)->setText(verb);
    form->addRow(buttons);
    QObject::connect(buttons, &QDialogButtonBox::accepted, dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    QObject::connect(dialog, &QDialog::accepted, dialog, [&commands, then] {
        try {
            if (commands.exploring()) {
                then();
            }
        } catch (const Error& error) {
            emit commands.bench.failed(error.what());
        }
    });
    openOnce(dialog);
}

} // namespace

void askToRecluster(Commands& commands, const ChosenCells& cells) {
    auto* resolution = new QDoubleSpinBox;
    resolution->setObjectName("resolution");
    resolution->setRange(0.01, 10);
    resolution->setSingleStep(0.1);
    resolution->setValue(usualResolution);
    askInForm(commands, "Find clusters anew",
              "These " + counted(std::ssize(cells.in(commands.document)), "cell") +
                  " get new clusters. A higher resolution gives more and smaller ones. The file's own labels stay as "
                  "they are.",
              {{"&Resolution", resolution}}, "Find clusters", [&bench = commands.bench, cells, resolution] {
                  bench.explorer.recluster(cells.in(bench.document), resolution->value());
              });
}

void askToOrderClusters(Commands& commands) {
    auto* list = new QListWidget;
    list->setObjectName("order");
    list->setDragDropMode(QAbstractItemView::InternalMove);
    list->addItems(toQtList(clustersOf(commands.document.analysis())->categories));
    list->setCurrentRow(0);
    const auto mover = [list](const QString& text, int steps) {
        QPushButton* button = pushButton(text, [list, steps] {
            const int row = std::clamp(list->currentRow() + steps, 0, list->count() - 1);
            list->insertItem(row, list->takeItem(list->currentRow()));
            list->setCurrentRow(row);
        });
        button->setAutoDefault(false);
        return button;
    };
    auto* movers = new QWidget;
    movers->setLayout(rowOf({mover("&Up", -1), mover("&Down", 1), nullptr}));
    movers->layout()->setContentsMargins({});
    askInForm(
        commands, "Order the clusters", "Drag them into the order for legends, plots and tables.",
        {{{}, list}, {{}, movers}}, "Reorder", [&document = commands.document, list] {
            auto names =
                tabulate<std::string>(list->count(), [&](int row) { return list->item(row)->text().toStdString(); });
            editClusters(document, "ordering the clusters", [&](Column& clusters) { orderClusters(clusters, names); });
        });
}

void askToNarrow(Commands& commands, const ChosenCells& cells, bool drop) {
    const Analysis& analysis = commands.document.analysis();
    const CellSet chosen = cells.in(commands.document);
    const CellSet kept = drop ? without(allIndices(analysis.data().cellCount()), chosen) : chosen;
    if (std::ssize(kept) < minCells) {
        emit commands.bench.failed(QString("That would leave %1, and an analysis needs at least %2. Keep more cells.")
                                       .arg(counted(std::ssize(kept), "cell"))
                                       .arg(minCells));
        return;
    }
    // What the file does not bring is computed anew in any case.
    const auto choice = [](const QString& text, bool forced) {
        auto* box = new QCheckBox(text);
        box->setChecked(forced);
        box->setEnabled(!forced);
        return box;
    };
    const Settings& settings = commands.document.settings();
    QCheckBox* embedding = choice("Compute a new &embedding", settings.layout.embedding == Reuse::New ||
                                                                  drawableEmbeddings(analysis.data()).empty());
    QCheckBox* clusters =
        choice("Find new &clusters", !settings.ownClusters && (settings.layout.clusters == Reuse::New ||
                                                               clusterColumn(analysis.data()) == nullptr));
    askInForm(commands, drop ? "Drop these cells" : "Keep only these cells",
              QString("The analysis starts again with %1 of the %2. Undo, or Back to all cells, returns to this one.")
                  .arg(formatCount(std::ssize(kept)), counted(analysis.data().cellCount(), "cell")),
              {{{}, embedding}, {{}, clusters}}, drop ? "Drop them" : "Keep only them",
              [&bench = commands.bench, left = ChosenCells({}, kept, analysis), embedding, clusters] {
                  const auto wish = [](const QCheckBox* box) {
                      return box->isEnabled() && box->isChecked() ? Reuse::New : Reuse::Given;
                  };
                  bench.opener.analyseOnly(left.in(bench.document), {wish(embedding), wish(clusters)});
              });
}

void askForDotGenes(Commands& commands) {
    auto* genes = new QLineEdit(toQtList(commands.document.view().dotGenes).join(", "));
    genes->setObjectName("dot-genes");
    genes->setClearButtonEnabled(true);
    askInForm(commands, "Dot plot",
              "Type or paste genes, parted by commas or spaces. Leave it empty for the markers of each cluster.",
              {{"&Genes", genes}}, "Show", [&bench = commands.bench, genes] {
                  bench.explorer.plotGenes(genesIn(genes->text(), bench.document.analysis().data()));
              });
}

void askForCascadeGenes(Commands& commands) {
    auto* genes = new QLineEdit(toQtList(commands.document.view().cascadeGenes).join(", "));
    genes->setObjectName("cascade-genes");
    genes->setClearButtonEnabled(true);
    askInForm(commands, "Cascade",
              "Type or paste genes, parted by commas or spaces. Leave it empty for those that change most.",
              {{"&Genes", genes}}, "Show", [&document = commands.document, genes] {
                  const std::vector<std::string> names = genesIn(genes->text(), document.analysis().data());
                  document.editView([&](ViewState& view) { view.cascadeGenes = names; });
              });
}

void askForComponents(Commands& commands) {
    Document& document = commands.document;
    const int dimensions = document.view().space.shown ? 3 : 2;
    const Coordinates shown = chosenCoordinates(document.project(), dimensions);
    const bool hasMore = shown.values != nullptr && shown.values->columns() > 3;
    std::vector<int> axes = document.view().components;
    axes.resize(3);
    std::vector<std::pair<QString, QWidget*>> rows;
    for (int axis = 0; axis < dimensions; ++axis) {
        auto* box = new QSpinBox;
        box->setObjectName(QString("axis-%1").arg(axis + 1));
        box->setRange(1, hasMore ? shown.values->columns() : document.analysis().cells->components.columns());
        box->setValue(std::clamp(axes[axis], 0, box->maximum()) + 1);
        rows.emplace_back(QString("Axis &%1").arg(axis + 1), box);
    }
    askInForm(commands, "Components to draw", "The first components hold the largest differences between cells.", rows,
              "Draw", [&document, rows, axes, dimensions, name = hasMore ? shown.name : componentsName] {
                  document.editView([&](ViewState& view) {
                      view.components = axes;
                      for (int axis = 0; axis < dimensions; ++axis) {
                          view.components[axis] = static_cast<QSpinBox*>(rows[axis].second)->value() - 1;
                      }
                      (dimensions == 3 ? view.space.embedding : view.embedding) = name;
                      view.camera = {};
                  });
              });
}

} // namespace veloscope
