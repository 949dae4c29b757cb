#pragma once

#include "ui/model/feeds/advisor.h"

#include <QAbstractTableModel>

#include <map>

namespace veloscope {

/// Every gene of the file. It sorts and filters by itself: a proxy model is too slow for 250,000 genes.
class GeneTable : public QAbstractTableModel {
public:
    enum Field : std::uint8_t { Name, Drive, Fit, Rate, Status, FieldCount };

    /// Returns whether the rows were replaced.
    bool show(const Analysis& analysis, const std::shared_ptr<const Drivers>& drivers);
    /// A gene that was fitted on demand.
    void addFit(const GeneFit& fit);
    /// Keeps the genes whose names contain any of the words; exact matches come first.
    void search(const QString& words);

    [[nodiscard]] const std::string& nameAt(int row) const { return data_->geneNames[rows_[row]]; }
    /// -1 if the gene is not among the rows.
    [[nodiscard]] int rowOf(const std::string& name) const;

    [[nodiscard]] int rowCount(const QModelIndex& parent) const override;
    [[nodiscard]] int columnCount(const QModelIndex& parent) const override;
    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override;
    void sort(int column, Qt::SortOrder order) override;

private:
    [[nodiscard]] const GeneFit& fitOf(int gene) const;
    [[nodiscard]] QString text(int gene, int field) const;
    [[nodiscard]] double sortKey(int gene) const;
    void arrange();

    std::shared_ptr<const Dataset> data_;
    std::shared_ptr<const GeneFits> fits_;
    bool averaged_ = false;
    std::shared_ptr<const Drivers> drivers_;
    std::map<int, GeneFit> onDemand_;
    GeneFit unfitted_;
    QStringList names_;
    std::vector<const GeneFit*> fitOfGene_;
    std::vector<double> driveOfGene_;
    std::vector<int> rows_;
    QStringList words_;
    int sortField_ = Fit;
    Qt::SortOrder order_ = Qt::DescendingOrder;
};

} // namespace veloscope
