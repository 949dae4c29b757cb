#include "ui/panels/dialogs/figure_form.h"

#include "ui/canvas/figure_plan.h"
#include "ui/model/content/wording.h"
#include "ui/panels/parts/widgets.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QSpinBox>

namespace veloscope {
namespace {

QDoubleSpinBox* numberBox(const char* name, Bounds bounds, int decimals, double value) {
    auto* box = new QDoubleSpinBox;
    box->setObjectName(name);
    box->setDecimals(decimals);
    box->setRange(bounds.low, bounds.high);
    box->setValue(value);
    box->setKeyboardTracking(false);
    return box;
}

} // namespace

FigureForm::FigureForm(std::function<void()> onChange) : onChange_(std::move(onChange)) {
    auto* form = new QFormLayout(this);
    form->setContentsMargins({});
    addPanelRows(form);
    addSizeRows(form);
    addLookRows(form);
    showSize();
}

void FigureForm::addPanelRows(QFormLayout* form) {
    form->addRow(lineLabel("Panels, in the order you tick them", "heading"));
    auto* grid = new QGridLayout;
    grid->setVerticalSpacing(3);
    for (int place = 0; const ViewInfo& view : allViews) {
        auto* box = new QCheckBox(toQt(view.title));
        box->setObjectName(toQt(view.name));
        connect(box, &QCheckBox::clicked, this, [this, kind = kindOf(view)](bool ticked) {
            std::erase(views_, kind);
            if (ticked) {
                views_.push_back(kind);
            }
            panelsChanged();
        });
        viewBoxes_.push_back(box);
        grid->addWidget(box, place / 2, place % 2);
        ++place;
    }
    form->addRow(grid);
    genes_ = new QLineEdit;
    genes_->setObjectName("genes");
    genes_->setToolTip("A list of genes, parted by commas or spaces. Each gets a panel of its own");
    connect(genes_, &QLineEdit::textEdited, this, [this] { panelsChanged(); });
    form->addRow("&Genes", genes_);
    colours_ = new QPushButton;
    colours_->setObjectName("colourings");
    colours_->setAutoDefault(false);
    colours_->setToolTip("Tick several for a panel of each");
    colours_->setMenu(liveMenu({}, colours_, [this](QMenu* menu) { fillColourings(menu); }));
    form->addRow("&Colours", colours_);
    auto* columns = new QSpinBox;
    columns->setRange(0, mostColumns);
    columns->setSpecialValueText("automatic");
    connect(columns, &QSpinBox::valueChanged, this, [this](int count) {
        figure_.columns = count;
        onChange_();
    });
    form->addRow("Per ro&w", columns);
}

void FigureForm::offerColourings(const Project& project) {
    offered_ = {{"Clusters", {}},
                {"Genes, spliced", {ColourBy::Spliced}},
                {"Genes, unspliced", {ColourBy::Unspliced}},
                {"Genes, velocity", {ColourBy::Velocity}}};
    if (project.analysis.lacksVelocity()) {
        offered_ = {offered_[0], {"Genes", {ColourBy::Spliced}}};
    }
    if (project.analysis.fates && project.analysis.fates->ends.size() > 1) {
        offered_.push_back({"Fates", {ColourBy::Fates}});
    }
    if (!project.selections.target.empty()) {
        for (const HittingQuantity& quantity : hittingQuantities) {
            offered_.push_back({quantity.name, {quantity.colourBy}});
        }
    }
    const Column* clusters = clustersOf(project.analysis);
    for (const std::string& name : cellColumnNames(project.analysis)) {
        if (clusters == nullptr || clusters->name != name) {
            offered_.push_back({toQt(columnTitle(name)), {ColourBy::Column, name}});
        }
    }
    colourings_.clear();
}

void FigureForm::fillColourings(QMenu* menu) {
    for (int place = 0; place < std::ssize(offered_); ++place) {
        QAction* action = menu->addAction(menuText(offered_[place].first), menu, [this, place] {
            if (std::erase(colourings_, place) == 0) {
                colourings_.push_back(place);
            }
            panelsChanged();
        });
        action->setCheckable(true);
        action->setChecked(std::ranges::count(colourings_, place) > 0);
    }
}

std::vector<PanelColouring> FigureForm::colourings() const {
    return mapped<PanelColouring>(colourings_, [this](int place) { return offered_[place].second; });
}

void FigureForm::addSizeRows(QFormLayout* form) {
    form->addRow(lineLabel("Page", "heading"));
    preset_ = new QComboBox;
    preset_->setObjectName("preset");
    preset_->setPlaceholderText("Custom");
    preset_->addItem("One column (89 mm)", 89.0);
    preset_->addItem("One and a half columns (120 mm)", 120.0);
    preset_->addItem("Two columns (183 mm)", 183.0);
    connect(preset_, &QComboBox::activated, this, [this] {
        const double width = preset_->currentData().toDouble();
        figure_.heightMm = std::round(figure_.heightMm * width / figure_.widthMm);
        figure_.widthMm = width;
        sizeChosen_ = true;
        showSize();
        onChange_();
    });
    form->addRow("&Preset", preset_);

    unit_ = new QComboBox;
    unit_->setObjectName("unit");
    unit_->addItem("mm", 1.0);
    unit_->addItem("inches", millimetresPerInch);
    connect(unit_, &QComboBox::currentIndexChanged, this, [this] { showSize(); });
    const auto sideBox = [this](const char* name, double Figure::* side) {
        QDoubleSpinBox* box = numberBox(name, {0, sideBounds.high}, 0, 0);
        box->setAccessibleName(name);
        connect(box, &QDoubleSpinBox::valueChanged, this, [this, side](double value) {
            figure_.*side = value * unit_->currentData().toDouble();
            sizeChosen_ = true;
            showSize();
            onChange_();
        });
        return box;
    };
    width_ = sideBox("width", &Figure::widthMm);
    height_ = sideBox("height", &Figure::heightMm);
    form->addRow("Size", rowOf({width_, lineLabel("×"), height_, unit_, nullptr}));

    QDoubleSpinBox* dpi = numberBox("dpi", dpiBounds, 0, figure_.dpi);
    dpi->setSuffix(" dpi");
    dpi->setSingleStep(150);
    connect(dpi, &QDoubleSpinBox::valueChanged, this, [this](double value) {
        figure_.dpi = qRound(value);
        onChange_();
    });
    form->addRow("&Resolution", dpi);
}

void FigureForm::addLookRows(QFormLayout* form) {
    form->addRow(lineLabel("Look", "heading"));
    auto* title = new QLineEdit;
    title->setObjectName("title");
    connect(title, &QLineEdit::textChanged, this, [this](const QString& text) {
        figure_.title = text;
        onChange_();
    });
    form->addRow("&Title", title);
    const auto addNumber = [&](const QString& label, double Figure::* member, Bounds bounds, double step,
                               const QString& unit) {
        QDoubleSpinBox* box = numberBox("", bounds, 1, figure_.*member);
        box->setSingleStep(step);
        box->setSuffix(unit);
        connect(box, &QDoubleSpinBox::valueChanged, this, [this, member](double value) {
            figure_.*member = value;
            onChange_();
        });
        form->addRow(label, box);
    };
    addNumber("&Font size", &Figure::fontPoints, fontBounds, 0.5, " pt");
    addNumber("P&oint size", &Figure::pointSize, pointSizeBounds, 0.1, " ×");
    auto* colours = new QComboBox;
    colours->addItems(colourMapNames());
    colours->setCurrentText(figure_.colourMap);
    connect(colours, &QComboBox::currentTextChanged, this, [this](const QString& name) {
        figure_.colourMap = name;
        onChange_();
    });
    form->addRow("Colour &map", colours);
    const auto switchBox = [this](const QString& text, bool Figure::* member, const QString& help = {}) {
        auto* box = new QCheckBox(text);
        box->setChecked(figure_.*member);
        box->setToolTip(help);
        connect(box, &QCheckBox::toggled, this, [this, member](bool on) {
            figure_.*member = on;
            onChange_();
        });
        return box;
    };
    form->addRow(
        rowOf({switchBox("&Legend", &Figure::legend), switchBox("Transparent &background", &Figure::transparent)}));
    form->addRow(switchBox("Points as an &image, for very many cells", &Figure::rasterisePoints,
                           "Keeps a PDF or SVG small. Axes, lines and text stay vectors"));
}

void FigureForm::start(ViewKind kind, const Project& project) {
    data_ = project.analysis.input;
    offerColourings(project);
    views_ = {kind};
    for (const ViewInfo& view : allViews) {
        viewBoxes_[static_cast<std::size_t>(kindOf(view))]->setChecked(kindOf(view) == kind);
        viewBoxes_[static_cast<std::size_t>(kindOf(view))]->setEnabled(!showsKinetics(kindOf(view)) ||
                                                                       !project.analysis.lacksVelocity());
    }
    genes_->setText(toQtList(project.view.genes).join(", "));
    panelsChanged();
}

std::vector<FigurePanel> FigureForm::panels() const {
    if (views_.empty()) {
        throw Error("Tick a view to see it here.");
    }
    return panelsFor(views_, genes_->isEnabled() ? genesIn(genes_->text(), *data_) : std::vector<std::string>(),
                     colourings());
}

Figure FigureForm::figure() const {
    Figure figure = figure_;
    figure.panels = panels();
    return figure;
}

void FigureForm::panelsChanged() {
    colours_->setEnabled(std::ranges::any_of(views_, showsCells));
    colours_->setText(colourings_.empty()       ? "As on screen"
                      : colourings_.size() == 1 ? menuText(offered_[colourings_[0]].first.left(30))
                                                : counted(std::ssize(colourings_), "colouring"));
    genes_->setEnabled(std::ranges::any_of(views_, showsGene) ||
                       std::ranges::any_of(colourings(), isOfGene, &PanelColouring::by));
    try {
        const QSizeF size = sizeChosen_ ? QSizeF(figure_.widthMm, figure_.heightMm) : suitedSize(panels());
        figure_.widthMm = size.width();
        figure_.heightMm = size.height();
    } catch (const Error&) {
        // The size stays; the preview says what is wrong.
        onChange_();
        return;
    }
    showSize();
    onChange_();
}

void FigureForm::showSize() {
    const double mmPerUnit = unit_->currentData().toDouble();
    for (const auto& [box, mm] : {std::pair(width_, figure_.widthMm), std::pair(height_, figure_.heightMm)}) {
        const QSignalBlocker blocker(box);
        box->setDecimals(mmPerUnit == 1 ? 0 : 2);
        box->setSingleStep(mmPerUnit == 1 ? 1 : 0.1);
        box->setRange(sideBounds.low / mmPerUnit, sideBounds.high / mmPerUnit);
        box->setValue(mm / mmPerUnit);
    }
    preset_->setCurrentIndex(preset_->findData(figure_.widthMm));
}

} // namespace veloscope
