#pragma once

#include "ui/model/feeds/advisor.h"

#include <QAbstractTableModel>

#include "ui/model/content/wording.h"

namespace veloscope {

/// Every gene of the file. It sorts and filters by itself: a proxy model is too slow for 250,000 genes.
class GeneTable : public QAbstractTableModel {
public:
    enum Field : std::uint8_t { Name, Drive, QValue, Rate, Fit, Status, FieldCount };

    /// Returns whether the rows were replaced.
    bool show(const Analysis& analysis, const std::shared_ptr<const Drivers>& drivers);
    /// A gene that was fitted on demand.
    void addFit(int gene, GeneSummary summary);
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
    [[nodiscard]] const GeneSummary& summaryAt(int gene) const { return summaries_[summaryOfGene_[gene]]; }
    /// The rate that leads: the half-life, or else γ/β.
    [[nodiscard]] const Interval& rateAt(int gene) const;
    [[nodiscard]] QString text(int gene, int field) const;
    [[nodiscard]] double sortKey(int gene) const;
    void arrange();

    std::shared_ptr<const Dataset> data_;
    Analysis analysis_;
    std::shared_ptr<const Drivers> drivers_;
    QStringList names_;
    /// That of a gene without a fit, those of the analysed genes, then those fitted on demand.
    std::vector<GeneSummary> summaries_;
    std::vector<std::size_t> summaryOfGene_;
    std::vector<Drivers::Gene> driveOfGene_;
    std::vector<int> rows_;
    QStringList words_;
    int sortField_ = Fit;
    Qt::SortOrder order_ = Qt::DescendingOrder;
};

} // namespace veloscope
