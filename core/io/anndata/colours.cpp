#include "core/io/anndata/colours.h"

#include "core/data/parse.h"
#include "core/io/anndata/elements.h"
#include "core/io/files/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace veloscope {
namespace {

std::string hexColour(double red, double green, double blue) {
    const auto byte = [](double share) { return share > 0 ? std::lround(255 * std::min(share, 1.0)) : 0; };
    return fmt::format("#{:02x}{:02x}{:02x}", byte(red), byte(green), byte(blue));
}

std::string plainColour(const std::string& text) {
    static const std::vector<std::pair<std::string, std::string>> cycle{
        {"tab:blue", "#1f77b4"},   {"tab:orange", "#ff7f0e"}, {"tab:green", "#2ca02c"}, {"tab:red", "#d62728"},
        {"tab:purple", "#9467bd"}, {"tab:brown", "#8c564b"},  {"tab:pink", "#e377c2"},  {"tab:gray", "#7f7f7f"},
        {"tab:olive", "#bcbd22"},  {"tab:cyan", "#17becf"}};
    static const std::map<std::string, std::string> letters{
        {"b", "#0000ff"}, {"g", "#008000"}, {"r", "#ff0000"}, {"c", "#00bfbf"},       {"m", "#bf00bf"},
        {"y", "#bfbf00"}, {"k", "#000000"}, {"w", "#ffffff"}, {"tab:grey", "#7f7f7f"}};
    // The names from R that Scanpy adds to Matplotlib's.
    static const std::map<std::string, std::string> fromR{
        {"antiquewhite2", "#eedfcc"},   {"azure3", "#c1cdcd"},        {"chartreuse3", "#66cd00"},
        {"darkolivegreen2", "#bcee68"}, {"firebrick3", "#cd2626"},    {"gold2", "#eec900"},
        {"grey10", "#1a1a1a"},          {"grey20", "#333333"},        {"grey30", "#4d4d4d"},
        {"grey40", "#666666"},          {"grey50", "#7f7f7f"},        {"grey60", "#999999"},
        {"grey65", "#a6a6a6"},          {"grey77", "#c4c4c4"},        {"grey80", "#cccccc"},
        {"grey90", "#e5e5e5"},          {"indianred 3", "#cd5555"},   {"khaki2", "#eee685"},
        {"lightblue3", "#9ac0cd"},      {"mediumorchid1", "#e066ff"}, {"mediumpurple3", "#8968cd"},
        {"olivedrab3", "#9acd32"},      {"orchid3", "#b452cd"},       {"palegreen3", "#7ccd7c"},
        {"palevioletred3", "#cd6889"},  {"plum3", "#cd96cd"},         {"purple4", "#551a8b"},
        {"seagreen4", "#2e8b57"},       {"slategray3", "#9fb6cd"},    {"snow4", "#8b8989"},
        {"tomato2", "#ee5c42"},         {"violetred", "#d02090"},     {"wheat4", "#8b7e66"},
        {"yellow4", "#8b8b00"}};
    const std::string name = lowerCase(text);
    for (const auto* table : {&letters, &fromR}) {
        if (const auto found = table->find(name); found != table->end()) {
            return found->second;
        }
    }
    for (const auto& [known, colour] : cycle) {
        if (known == name) {
            return colour;
        }
    }
    if (const auto place = text.starts_with('C') ? parseExactly<int>(text.substr(1)) : std::nullopt) {
        return cycle[static_cast<std::size_t>(*place) % cycle.size()].second;
    }
    if (const auto grey = parseExactly<double>(text)) {
        return hexColour(*grey, *grey, *grey);
    }
    if (text.starts_with('#') && (text.size() == 4 || text.size() == 5)) {
        return {'#', text[1], text[1], text[2], text[2], text[3], text[3]};
    }
    return text;
}

} // namespace

std::vector<std::string> readColours(const Hdf5Node& element, std::size_t count) {
    std::vector<std::string> colours;
    const std::vector<std::int64_t>& shape = element.shape();
    if (element.isNumeric() && shape.size() == 2 && (shape[1] == 3 || shape[1] == 4)) {
        const std::vector<double> shares = element.numbers<double>();
        for (std::size_t first = 0; first < shares.size(); first += shape[1]) {
            colours.push_back(hexColour(shares[first], shares[first + 1], shares[first + 2]));
        }
    } else if (element.type() == Hdf5Node::Type::Text || element.find("codes") || element.find("mask")) {
        std::ranges::transform(readStrings(element), std::back_inserter(colours), plainColour);
    }
    colours.resize(colours.size() < count ? 0 : count);
    return colours;
}

} // namespace veloscope
