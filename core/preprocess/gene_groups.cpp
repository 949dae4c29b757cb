#include "core/preprocess/gene_groups.h"

#include "core/data/random.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numeric>
#include <unordered_map>

namespace veloscope {
namespace {

/// The S and G2/M genes of Tirosh et al. (2016) under old and new symbols, and a few more that cycle as strongly.
constexpr std::string_view cycleGenes =
    " ANLN ANP32E ASPM ATAD2 AURKA AURKB BIRC5 BLM BRIP1 BUB1 BUB1B CASP8AP2 CBX5 CCNA2 CCNB1 CCNB2 CCNE1 CCNE2 CDC20"
    " CDC25C CDC45 CDC6 CDCA2 CDCA3 CDCA7 CDCA8 CDK1 CDKN3 CDT1 CENPA CENPE CENPF CENPU CHAF1B CKAP2 CKAP2L CKAP5"
    " CKS1B CKS2 CLSPN CTCF DLGAP5 DSCC1 DTL E2F8 ECT2 EXO1 FAM64A FEN1 G2E3 GAS2L3 GINS2 GMNN GTSE1 HELLS HJURP"
    " HMGB2 HMMR HN1 JPT1 KIF11 KIF20B KIF23 KIF2C LBR MCM2 MCM3 MCM4 MCM5 MCM6 MCM7 MKI67 MLF1IP MRPL36 MSH2 NASP"
    " NCAPD2 NDC80 NEK2 NUF2 NUSAP1 PCLAF PCNA PIMREG PLK1 POLA1 POLD3 POLR1B PRC1 PRIM1 PSRC1 RAD51 RAD51AP1"
    " RANGAP1 RFC2 RPA2 RRM1 RRM2 SLBP SMC4 TACC3 TIPIN TK1 TMPO TOP2A TPX2 TTK TUBB4B TYMS UBE2C UBR7 UHRF1 UNG"
    " USP1 WDR76 ";

std::string inCapitals(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char letter) { return std::toupper(letter); });
    return text;
}

/// RPL13A and RPS4Y1, but not the kinase RPS6KA1.
bool isRibosomal(std::string_view symbol) {
    if (!symbol.starts_with("RPL") && !symbol.starts_with("RPS")) {
        return false;
    }
    const std::string_view rest = symbol.substr(symbol.starts_with("RPLP") ? 4 : 3);
    const std::size_t digits = std::min(rest.find_first_not_of("0123456789"), rest.size());
    return symbol == "RPSA" || (digits > 0 && rest.find_first_not_of("ALXY12", digits) == std::string_view::npos);
}

bool isInGroup(const std::string& symbol, std::string_view group) {
    if (group == geneGroups[0]) {
        return cycleGenes.find(' ' + symbol + ' ') != std::string_view::npos;
    }
    return group == geneGroups[1] ? isRibosomal(symbol) : symbol.starts_with("MT-");
}

std::unordered_multimap<std::string, int> genesBySymbol(const Dataset& data) {
    std::unordered_multimap<std::string, int> genes;
    for (int gene = 0; gene < data.geneCount(); ++gene) {
        genes.emplace(inCapitals(data.geneNames[gene]), gene);
        for (const Column& column : data.geneColumns) {
            // A column with few values holds kinds of genes, not names.
            if (!column.isNumeric() && 2 * std::ssize(column.categories) > data.geneCount()) {
                genes.emplace(inCapitals(column.text(gene)), gene);
            }
        }
    }
    return genes;
}

} // namespace

GeneMatch genesNamed(const Dataset& data, std::span<const std::string> words) {
    GeneMatch match;
    const auto symbols = words.empty() ? std::unordered_multimap<std::string, int>() : genesBySymbol(data);
    for (const std::string& word : words) {
        const std::size_t before = match.genes.size();
        const bool isGroup = std::ranges::count(geneGroups, word) > 0;
        const auto [first, last] =
            isGroup ? std::pair(symbols.begin(), symbols.end()) : symbols.equal_range(inCapitals(word));
        for (auto entry = first; entry != last; ++entry) {
            if (!isGroup || isInGroup(entry->first, word)) {
                match.genes.push_back(entry->second);
            }
        }
        if (match.genes.size() == before) {
            match.unknown.push_back(word);
        }
    }
    std::ranges::sort(match.genes);
    match.genes.erase(std::unique(match.genes.begin(), match.genes.end()), match.genes.end());
    return match;
}

// A gene's loading is proportional to the sum over cells of its value times the component.
double cycleShareOfComponents(const PreparedCells& cells, std::span<const float> factors) {
    const Counts& spliced = cells.data->spliced;
    const CellSet sampled = Random(0).sample(spliced.rows, 1000);
    std::vector<int> cycling;
    std::ranges::set_intersection(genesNamed(*cells.data, std::array{std::string(geneGroups[0])}).genes, cells.genes,
                                  std::back_inserter(cycling));
    const std::vector<char> analysed = membership(cells.genes, spliced.columns);
    double largest = 0;
    for (int axis = 0; axis < std::min(2, cells.components.columns()) && !cycling.empty(); ++axis) {
        double centre = 0;
        for (const int cell : sampled) {
            centre += cells.components(cell, axis) / static_cast<double>(sampled.size());
        }
        std::vector<double> loadings(spliced.columns);
        for (const int cell : sampled) {
            for (std::int64_t e = spliced.offsets[cell]; e < spliced.offsets[cell + 1]; ++e) {
                if (analysed[spliced.indices[e]] != 0) {
                    loadings[spliced.indices[e]] +=
                        std::log(1 + spliced.values[e] * factors[cell]) * (cells.components(cell, axis) - centre);
                }
            }
        }
        const auto squaresOf = [&](const std::vector<int>& genes) {
            return std::transform_reduce(genes.begin(), genes.end(), 0.0, std::plus(),
                                         [&](int gene) { return loadings[gene] * loadings[gene]; });
        };
        largest = std::max(largest, squaresOf(cycling) / std::max(squaresOf(cells.genes), 1e-30));
    }
    return largest;
}

} // namespace veloscope
