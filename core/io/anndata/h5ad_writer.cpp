#include "core/io/anndata/h5ad_writer.h"

#include "core/data/name_lists.h"
#include "core/io/tables/columns.h"

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

/// Integers and Booleans have no NaN, so with missing values they take a mask.
void writeWholeNumbers(const ElementWriter& frame, const std::string& key, const Column& column) {
    const bool isBoolean = column.kind == Column::Kind::Boolean;
    std::vector<std::int64_t> values;
    std::vector<bool> mask;
    for (const double number : column.numbers) {
        const bool fits = std::abs(number) < 0x1p63;
        values.push_back(fits ? static_cast<std::int64_t>(number) : 0);
        mask.push_back(!fits);
    }
    const auto writeValues = [&](const ElementWriter& parent, const std::string& name) {
        if (isBoolean) {
            parent.booleans(name, {values.begin(), values.end()});
        } else {
            parent.array(name, values);
        }
    };
    if (std::find(mask.begin(), mask.end(), true) == mask.end()) {
        writeValues(frame, key);
        return;
    }
    const ElementWriter nullable = frame.group(key, isBoolean ? "nullable-boolean" : "nullable-integer");
    writeValues(nullable, "values");
    nullable.booleans("mask", mask);
}

void writeColumn(const ElementWriter& frame, const std::string& key, const Column& column) {
    if (column.kind == Column::Kind::Real) {
        frame.array(key, column.numbers);
    } else if (column.kind == Column::Kind::Text) {
        frame.strings(key, columnTexts(column));
    } else if (column.kind == Column::Kind::Categorical) {
        const ElementWriter categorical = frame.group(key, "categorical", "0.2.0");
        categorical.booleanAttribute("ordered", column.ordered);
        categorical.array("codes", column.codes);
        categorical.strings("categories", column.categories);
    } else {
        writeWholeNumbers(frame, key, column);
    }
}

} // namespace

std::vector<std::string> storedKeys(const std::vector<std::string>& names, std::vector<std::string> reserved) {
    reserved.insert(reserved.end(), {"", ".", "_index", "__categories"});
    std::vector<std::string> keys;
    for (std::string key : names) {
        std::ranges::replace(key, '/', '_');
        while (std::ranges::find(reserved, key) != reserved.end()) {
            key += "_input";
        }
        reserved.push_back(key);
        keys.push_back(key);
    }
    return keys;
}

void writeFrame(const ElementWriter& parent, const std::string& name, const std::vector<std::string>& index,
                const std::vector<Column>& columns, const LeftToCaller& left, std::string indexKey) {
    const ElementWriter frame = parent.group(name, "dataframe", "0.2.0");
    const std::vector<std::string> keys = storedKeys(namesIn(columns));
    if (storedKeys({indexKey}, keys).front() != indexKey) {
        indexKey = "_index";
    }
    frame.textAttribute("_index", indexKey);
    frame.stringsAttribute("column-order", keys);
    frame.strings(indexKey, index);
    for (std::size_t place = 0; place < columns.size(); ++place) {
        if (!left || !left(place, keys[place])) {
            writeColumn(frame, keys[place], columns[place]);
        }
    }
}

void writeColours(const ElementWriter& uns, const std::vector<Column>& columns, const LeftToCaller& left) {
    const std::vector<std::string> keys = storedKeys(namesIn(columns));
    for (std::size_t place = 0; place < columns.size(); ++place) {
        if ((!left || !left(place, keys[place] + "_colors")) && !columns[place].colours.empty()) {
            uns.strings(keys[place] + "_colors", columns[place].colours);
        }
    }
}

void writeEmbeddings(const ElementWriter& obsm, const std::vector<Embedding>& embeddings, const LeftToCaller& left) {
    const std::vector<std::string> keys = storedKeys(namesIn(embeddings));
    for (std::size_t place = 0; place < embeddings.size(); ++place) {
        if (!left || !left(place, keys[place])) {
            obsm.dense(keys[place], embeddings[place].coordinates);
        }
    }
}

void writeDataset(const Dataset& data, const std::filesystem::path& file, const Progress& progress) {
    ElementWriter::writeFile(file, progress, [&](const ElementWriter& root) {
        progress.report("writing counts", 0);
        writeFrame(root, "obs", data.cellNames, data.cellColumns);
        writeFrame(root, "var", data.geneNames, data.geneColumns);
        writeEmbeddings(root.group("obsm"), data.embeddings);
        const ElementWriter layers = root.group("layers");
        layers.sparse("spliced", data.spliced);
        progress.report("writing counts", 0.5);
        layers.sparse("unspliced", data.unspliced);
        root.link("X", "/layers/spliced");
        const ElementWriter uns = root.group("uns");
        writeColours(uns, data.cellColumns);
        uns.boolean("model_values", data.modelValues);
    });
}

} // namespace veloscope
