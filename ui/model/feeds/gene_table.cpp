#include "ui/model/feeds/gene_table.h"

#include "ui/model/content/numbers.h"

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
    {"Effect", "Whether the gene goes up or down: by its share of these cells' push, or its correlation with the fate"},
    {"q", "The share of false discoveries to expect among genes at least this clear"},
    {"γ/β (95%)", "Degradation rate over splicing rate, with its 95% confidence interval"},
    {"Fit", "The share of the gene's variation that its curve explains"},
    {"Status", "Point at a status for its reason"},
}};

} // namespace

bool GeneTable::show(const Analysis& analysis, const std::shared_ptr<const Drivers>& drivers) {
    if (analysis.input == data_ && analysis.fits == analysis_.fits && analysis.clock == analysis_.clock &&
        drivers == drivers_) {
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
    analysis_ = analysis;
    drivers_ = drivers;
    summaries_.assign(1, summaryOf(analysis, {}, nullptr));
    summaryOfGene_.assign(names_.size(), 0);
    driveOfGene_.assign(names_.size(), {-1, NAN});
    for (int place = 0; analysis.fits && place < std::ssize(*analysis.fits); ++place) {
        const GeneFit& fit = (*analysis.fits)[place];
        summaryOfGene_[fit.gene] = summaries_.size();
        summaries_.push_back(summaryOf(analysis, fit, lagOf(analysis, place)));
    }
    if (drivers_ && drivers_->fates == analysis.fates) {
        for (const Drivers::Gene& drive : drivers_->genes) {
            driveOfGene_[drive.gene] = drive;
        }
    }
    arrange();
    endResetModel();
    return true;
}

void GeneTable::addFit(int gene, GeneSummary summary) {
    if (analysis_.fits && gene >= 0 && gene < names_.size() && summaryOfGene_[gene] == 0) {
        summaryOfGene_[gene] = summaries_.size();
        if (summary.rank == 0) {
            summary.status = "not in arrows";
            summary.reason = "Fitted on demand. It is not among the analysed genes, so it does not enter the arrows.";
        }
        summaries_.push_back(std::move(summary));
        if (const int row = rowOf(data_->geneNames[gene]); row >= 0) {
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
    const GeneSummary& summary = summaryAt(gene);
    switch (sortField_) {
    case Drive:
        return driveOfGene_[gene].effect;
    case QValue:
        return driveOfGene_[gene].qValue;
    case Fit:
        return summary.explained + (summary.good ? 1 : 0);
    case Rate:
        return rateAt(gene).determined() ? rateAt(gene).value : NAN;
    case Status:
        return summary.rank < 0 ? NAN : static_cast<double>(summary.rank);
    default: // no column is chosen
        return summary.merit;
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

const Interval& GeneTable::rateAt(int gene) const {
    return summaryAt(gene).rates.*geneWording(analysis_).offered.front().interval;
}

QString GeneTable::text(int gene, int field) const {
    const GeneSummary& summary = summaryAt(gene);
    const Drivers::Gene& drive = driveOfGene_[gene];
    switch (field) {
    case Name:
        return names_[gene];
    case Drive:
        if (std::isnan(drive.effect)) {
            return {};
        }
        return (drive.effect < 0 ? "↓ " : "↑ ") + (drivers_->ofFate
                                                       ? withDecimals(std::abs(drive.effect), 2)
                                                       : withDecimals(100 * std::abs(drive.effect), 1) + '%');
    case QValue:
        return std::isnan(drive.qValue) ? QString() : drive.qValue < 0.001 ? "<0.001" : withDecimals(drive.qValue, 3);
    case Fit:
        return std::isnan(summary.explained) ? QString() : withDecimals(summary.explained, 2);
    case Rate:
        return std::isnan(summary.explained) ? QString() : formatInterval(rateAt(gene));
    default:
        return analysis_.fits ? summary.status : QString();
    }
}

QVariant GeneTable::data(const QModelIndex& index, int role) const {
    const int gene = rows_[index.row()];
    if (role == Qt::DisplayRole) {
        return text(gene, index.column());
    }
    if (role == Qt::ToolTipRole && analysis_.fits) {
        return "<b>" + names_[gene].toHtmlEscaped() + "</b><br>" +
               describeGene(summaryAt(gene), analysis_).toHtmlEscaped().replace('\n', "<br>");
    }
    return {};
}

QVariant GeneTable::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal || (role != Qt::DisplayRole && role != Qt::ToolTipRole)) {
        return {};
    }
    if (section == Rate && geneWording(analysis_).offered.front().interval == &GeneRates::halfLife) {
        return role == Qt::ToolTipRole
                   ? "The half-life of spliced RNA" + timeUnit(analysis_) + ", with its 95% interval"
               : analysis_.clock->inHours ? "Half-life, h (95%)"
                                          : "Half-life (95%)";
    }
    return QString(role == Qt::DisplayRole ? geneHeadings[section].title : geneHeadings[section].help);
}

} // namespace veloscope
