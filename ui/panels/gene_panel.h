#pragma once

#include "ui/model/feeds/gene_table.h"
#include "ui/panels/parts/commands.h"

class QLabel;
class QLineEdit;
class QTableView;

namespace veloscope {

/// The search field and the table of genes. Its selection is the view's list of genes.
class GenePanel : public QWidget {
public:
    /// `menu` gets the command to find a gene.
    GenePanel(Commands& commands, QMenu* menu);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void setUpTable();
    void follow();
    void showDrivers();
    void showChosen();
    void takeSelection();
    void takeSearch();

    Workbench& bench_;
    GeneTable genes_;
    QLineEdit* search_;
    QTableView* table_;
    QWidget* driverBar_;
    QLabel* driverTitle_;
    QLabel* noMatch_;
    std::shared_ptr<const Drivers> drivers_;
    std::vector<std::string> shown_;
    bool showing_ = false;
};

} // namespace veloscope
