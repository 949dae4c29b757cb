#pragma once

#include "ui/canvas/figure.h"

#include <QWidget>

#include <functional>

class QCheckBox;
class QComboBox;
class QDoubleSpinBox;
class QFormLayout;
class QLineEdit;
class QMenu;
class QPushButton;

namespace veloscope {

/// The controls of the export dialog: what a figure shows, its size and its look.
class FigureForm : public QWidget {
public:
    explicit FigureForm(std::function<void()> onChange);

    /// Starts from one view and the genes on screen.
    void start(ViewKind kind, const Project& project);
    /// Throws an Error if no view is ticked or a gene is unknown.
    [[nodiscard]] Figure figure() const;

private:
    void addPanelRows(QFormLayout* form);
    void offerColourings(const Project& project);
    void fillColourings(QMenu* menu);
    [[nodiscard]] std::vector<PanelColouring> colourings() const;
    void addSizeRows(QFormLayout* form);
    void addLookRows(QFormLayout* form);
    [[nodiscard]] std::vector<FigurePanel> panels() const;
    void panelsChanged();
    void showSize();

    std::function<void()> onChange_;
    std::shared_ptr<const Dataset> data_;
    Figure figure_;               ///< all but its panels
    std::vector<ViewKind> views_; ///< in the order in which they were ticked
    bool sizeChosen_ = false;
    std::vector<QCheckBox*> viewBoxes_;
    QLineEdit* genes_ = nullptr;
    std::vector<std::pair<QString, PanelColouring>> offered_;
    std::vector<int> colourings_; ///< places in `offered_`, in the order in which they were ticked
    QPushButton* colours_ = nullptr;
    QComboBox* preset_ = nullptr;
    QComboBox* unit_ = nullptr;
    QDoubleSpinBox* width_ = nullptr;
    QDoubleSpinBox* height_ = nullptr;
};

} // namespace veloscope
