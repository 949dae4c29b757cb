#include "ui/model/feeds/gene_table.h"

#include "ui/model/content/numbers.h"
#include "ui/model/content/wording.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

struct Heading {
    const char* title;
    const char* help;
};

constexpr std::array<Heading, GeneTable::FieldCount> geneHeadings{{
    {"Gene", "Choose several with Ctrl or Shift to see them side by side"},
    {"Drive", "How much the gene pushes these cells along their arrows; below 0 it opposes them"},
    {"Fit", "The share of the gene's variation that its curve explains"},
    {"γ/β (95%)", "Degradation rate over splicing rate, with its 95% confidence interval"},
    {"Status", "Only fitted genes enter the arrows. Point at a status for its reason"},
}};

} // namespace

bool GeneTable::show(const Analysis& analysis, const std::shared_ptr<const Drivers>& drivers) {
    if (analysis.input == data_ && analysis.fits == fits_ && drivers == drivers_) {
        return false;
    }
    beginResetModel();
    if (analysis.input != data_) {
        names_.clear();
        for (int gene = 0; analysis.input && gene < analysis.input->geneCount(); ++gene) {
            names_.push_back(toQt(analysis.input->geneNames[gene]));
        }
    }
    data_ = analysis.input;
    fits_ = analysis.fits;
    averaged_ = fitsAverages(analysis);
    drivers_ = drivers;
    onDemand_.clear();
    fitOfGene_.assign(names_.size(), nullptr);
    driveOfGene_.assign(names_.size(), NAN);
    if (fits_) {
        for (const GeneFit& fit : *fits_) {
            fitOfGene_[fit.gene] = &fit;
        }
    }
    if (drivers_ && drivers_->field == analysis.field) {
        for (const GeneDrive& drive : drivers_->genes) {
            driveOfGene_[drive.gene] = drive.score;
        }
    }
    arrange();
    endResetModel();
    return true;
}

void GeneTable::addFit(const GeneFit& fit) {
    if (fits_ && fit.gene >= 0 && fit.gene < names_.size() && fitOfGene_[fit.gene] == nullptr) {
        fitOfGene_[fit.gene] = &(onDemand_[fit.gene] = fit);
        if (const int row = rowOf(data_->geneNames[fit.gene]); row >= 0) {
            emit dataChanged(index(row, 0), index(row, FieldCount - 1));
        }
    }
}

void GeneTable::search(const QString& words) {
    beginResetModel();
    words_ = QString(words).replace(',', ' ').simplified().split(' ', Qt::SkipEmptyParts);
    arrange();
    endResetModel();
}

void GeneTable::sort(int column, Qt::SortOrder order) {
    beginResetModel();
    sortField_ = column;
    order_ = order;
    arrange();
    endResetModel();
}

double GeneTable::sortKey(int gene) const {
    const GeneFit& fit = fitOf(gene);
    switch (sortField_) {
    case Drive:
        return driveOfGene_[gene];
    case Fit:
        return fit.hasCurve() ? fit.explained + (fit.ok() ? 1 : 0) : NAN;
    case Rate:
        return fit.hasCurve() && fit.gammaOverBeta.determined() ? fit.gammaOverBeta.value : NAN;
    default:
        return fit.status == FitStatus::NotAnalysed ? NAN : static_cast<int>(fit.status) + (fit.ambiguous ? 0.5 : 0);
    }
}

void GeneTable::arrange() {
    rows_.clear();
    for (int gene = 0; gene < names_.size(); ++gene) {
        const auto matches = [&](const QString& word) { return names_[gene].contains(word, Qt::CaseInsensitive); };
        if (words_.isEmpty() || std::ranges::any_of(words_, matches)) {
            rows_.push_back(gene);
        }
    }
    const int sign = order_ == Qt::AscendingOrder ? 1 : -1;
    // Exact matches come first, and genes without the value last, in either order.
    std::vector<std::tuple<bool, bool, double>> ranks(names_.size());
    for (const int gene : rows_) {
        const double key = sortField_ == Name ? 0 : sortKey(gene);
        ranks[gene] = {!words_.contains(names_[gene], Qt::CaseInsensitive), std::isnan(key),
                       std::isnan(key) ? 0 : sign * key};
    }
    std::ranges::sort(rows_, [&](int a, int b) {
        if (ranks[a] != ranks[b]) {
            return ranks[a] < ranks[b];
        }
        const int byName = sortField_ == Name ? sign * names_.at(a).compare(names_.at(b), Qt::CaseInsensitive) : 0;
        return byName != 0 ? byName < 0 : a < b;
    });
}

int GeneTable::rowOf(const std::string& name) const {
    const auto found = std::ranges::find_if(rows_, [&](int gene) { return data_->geneNames[gene] == name; });
    return found == rows_.end() ? -1 : static_cast<int>(found - rows_.begin());
}

int GeneTable::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(rows_.size());
}

int GeneTable::columnCount(const QModelIndex& parent) const { return parent.isValid() ? 0 : FieldCount; }

const GeneFit& GeneTable::fitOf(int gene) const { return fitOfGene_[gene] != nullptr ? *fitOfGene_[gene] : unfitted_; }

QString GeneTable::text(int gene, int field) const {
    const GeneFit& fit = fitOf(gene);
    switch (field) {
    case Name:
        return names_[gene];
    case Drive:
        return std::isnan(driveOfGene_[gene]) ? QString() : QString::asprintf("%+.3f", driveOfGene_[gene]);
    case Fit:
        return fit.hasCurve() ? QString::number(fit.explained, 'f', 2) : QString();
    case Rate:
        return fit.hasCurve() ? formatInterval(fit.gammaOverBeta) : QString();
    default:
        if (fit.ok() && onDemand_.contains(gene)) {
            return "not in arrows";
        }
        return !fits_ ? QString() : fit.ok() && fit.ambiguous ? "ambiguous" : toQt(statusLabel(fit.status));
    }
}

QVariant GeneTable::data(const QModelIndex& index, int role) const {
    const int gene = rows_[index.row()];
    if (role == Qt::DisplayRole) {
        return text(gene, index.column());
    }
    if (role == Qt::ToolTipRole && fits_) {
        QStringList lines = describeFit(fitOf(gene), averaged_).toHtmlEscaped().split('\n');
        if (fitOf(gene).ok() && onDemand_.contains(gene)) {
            lines[0] = "Fitted on demand. It is not among the analysed genes, so it does not enter the arrows.";
        }
        return "<b>" + names_[gene].toHtmlEscaped() + "</b><br>" + lines.join("<br>");
    }
    return {};
}

QVariant GeneTable::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal || (role != Qt::DisplayRole && role != Qt::ToolTipRole)) {
        return {};
    }
    return QString(role == Qt::DisplayRole ? geneHeadings[section].title : geneHeadings[section].help);
}

} // namespace veloscope
