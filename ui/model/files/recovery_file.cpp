#include "ui/model/files/recovery_file.h"

#include "core/pipeline/own_clusters.h"
#include "ui/model/content/text.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

#include <algorithm>

namespace veloscope {
namespace {

constexpr int recoveryVersion = 1;

QJsonArray jsonOf(const std::vector<std::string>& texts) {
    QJsonArray array;
    for (const std::string& text : texts) {
        array.append(toQt(text));
    }
    return array;
}

QJsonArray jsonOf(const std::vector<std::filesystem::path>& paths) {
    QJsonArray array;
    for (const std::filesystem::path& path : paths) {
        array.append(fromPath(path));
    }
    return array;
}

std::string textIn(const QJsonValue& value) { return value.toString().toStdString(); }

std::vector<std::string> textsIn(const QJsonValue& value) { return mapped<std::string>(value.toArray(), textIn); }

std::vector<std::filesystem::path> pathsIn(const QJsonValue& value) {
    return mapped<std::filesystem::path>(value.toArray(), [&](const auto& item) { return toPath(item.toString()); });
}

template <class Enum> Enum enumIn(const QJsonValue& value, Enum last) {
    return static_cast<Enum>(std::clamp(value.toInt(), 0, static_cast<int>(last)));
}

QJsonObject jsonOf(const Source& source) {
    const ImportOptions& options = source.options;
    QJsonObject tags;
    for (const auto& [sample, tag] : options.sampleTags) {
        tags[toQt(sample)] = toQt(tag);
    }
    return {{"project", fromPath(source.project)},
            {"example", toQt(source.example)},
            {"counts", jsonOf(source.files.counts)},
            {"annotations", jsonOf(source.files.annotations)},
            {"only_cells", jsonOf(source.onlyCells)},
            {"samples_described", source.samplesDescribed},
            {"ambiguous", static_cast<int>(options.ambiguous)},
            {"scale", static_cast<int>(options.scale)},
            {"min_barcode_counts", options.minBarcodeCounts},
            {"matrix_rows", static_cast<int>(options.matrixRows)},
            {"values_as_stored", options.valuesAsStored},
            {"sample_tags", tags},
            {"join_by_order", options.joinByOrder},
            {"keep_listed", options.keepListed},
            {"swap_layers", options.swapLayers},
            {"encoding", toQt(options.encoding)},
            {"cell_names", toQt(options.cellNameColumn)},
            {"gene_names", toQt(options.geneNameColumn)}};
}

Source sourceIn(const QJsonValue& json) {
    Source source;
    source.project = toPath(json["project"].toString());
    source.example = textIn(json["example"]);
    source.files = {pathsIn(json["counts"]), pathsIn(json["annotations"])};
    source.onlyCells = textsIn(json["only_cells"]);
    source.samplesDescribed = json["samples_described"].toBool();
    ImportOptions& options = source.options;
    options.ambiguous = enumIn(json["ambiguous"], AmbiguousCounts::ToUnspliced);
    options.scale = enumIn(json["scale"], LayerScale::Logged);
    options.minBarcodeCounts = json["min_barcode_counts"].toInt(-1);
    const QJsonObject tags = json["sample_tags"].toObject();
    for (const QString& sample : tags.keys()) {
        options.sampleTags[sample.toStdString()] = textIn(tags[sample]);
    }
    options.matrixRows = enumIn(json["matrix_rows"], MatrixRows::Genes);
    options.valuesAsStored = json["values_as_stored"].toBool();
    options.joinByOrder = json["join_by_order"].toBool();
    options.keepListed = json["keep_listed"].toBool();
    options.swapLayers = json["swap_layers"].toBool();
    options.encoding = textIn(json["encoding"]);
    options.cellNameColumn = textIn(json["cell_names"]);
    options.geneNameColumn = textIn(json["gene_names"]);
    return source;
}

QJsonObject jsonOf(const Column& labels) {
    QJsonArray codes;
    for (const int code : labels.codes) {
        codes.append(code);
    }
    return {{"codes", codes}, {"names", jsonOf(labels.categories)}, {"colours", jsonOf(labels.colours)}};
}

Column labelsIn(const QJsonValue& json, const std::string& name, std::size_t rows) {
    Column labels = categoricalColumn(name, textsIn(json["names"]), {});
    labels.colours = textsIn(json["colours"]);
    for (const auto& code : json["codes"].toArray()) {
        labels.codes.push_back(std::clamp(code.toInt(-1), -1, static_cast<int>(labels.categories.size()) - 1));
    }
    labels.codes.resize(rows, -1);
    return labels;
}

QJsonObject jsonOf(const OwnClusters& clusters) {
    QJsonObject json = jsonOf(clusters.labels);
    json["cells"] = jsonOf(clusters.cells);
    return json;
}

std::shared_ptr<const OwnClusters> clustersIn(const QJsonValue& json) {
    OwnClusters clusters{textsIn(json["cells"]), {}};
    clusters.labels = labelsIn(json, ownClustersKey, clusters.cells.size());
    return clusters.cells.empty() ? nullptr : std::make_shared<const OwnClusters>(std::move(clusters));
}

QJsonObject jsonOf(const Work& work) {
    QJsonObject settings;
    for (const Option& option : allOptions()) {
        settings[toQt(option.key)] = toQt(option.get(work.settings));
    }
    QJsonArray saved;
    for (const SetByNames& set : work.saved) {
        saved.append(QJsonObject{{"name", toQt(set.name)}, {"cells", jsonOf(set.cells)}});
    }
    QJsonArray ends;
    for (const ChosenEnd& end : work.settings.ends.value_or(std::vector<ChosenEnd>())) {
        ends.append(QJsonObject{{"name", toQt(end.name)}, {"cells", jsonOf(end.cells)}});
    }
    QJsonArray edits;
    for (const LineageEdit& edit : work.settings.lineageEdits) {
        QJsonArray groups;
        std::ranges::for_each(edit.groups,
                              [&](const std::vector<std::string>& cells) { groups.append(jsonOf(cells)); });
        edits.append(
            QJsonObject{{"kind", static_cast<int>(edit.kind)}, {"groups", groups}, {"labels", jsonOf(edit.labels)}});
    }
    QJsonObject descriptions;
    for (const Column& column : work.descriptions) {
        descriptions[toQt(column.name)] = jsonOf(column);
    }
    return {{"settings", settings},
            {"described_cells", jsonOf(work.describedCells)},
            {"descriptions", descriptions},
            {"ends", work.settings.ends ? ends : QJsonValue()},
            {"lineage_edits", edits},
            {"sound_cells", jsonOf(work.settings.soundCells)},
            {"roots", jsonOf(work.settings.roots)},
            {"clusters", work.settings.ownClusters ? jsonOf(*work.settings.ownClusters) : QJsonValue()},
            {"selected", jsonOf(work.selected)},
            {"target", jsonOf(work.target)},
            {"taboo", jsonOf(work.taboo)},
            {"saved", saved},
            {"dot_genes", jsonOf(work.view.dotGenes)},
            {"cascade_genes", jsonOf(work.view.cascadeGenes)},
            {"genes", jsonOf(work.view.genes)}};
}

Work workIn(const QJsonValue& json) {
    Work work;
    for (const Option& option : allOptions()) {
        if (const QJsonValue value = json["settings"][toQt(option.key)]; value.isString()) {
            option.set(work.settings, textIn(value));
        }
    }
    work.settings.roots = textsIn(json["roots"]);
    work.settings.soundCells = textsIn(json["sound_cells"]);
    if (json["ends"].isArray()) {
        std::vector<ChosenEnd>& ends = work.settings.ends.emplace();
        for (const auto& item : json["ends"].toArray()) {
            ends.push_back({textIn(item.toObject()["name"]), textsIn(item.toObject()["cells"])});
        }
    }
    for (const auto& item : json["lineage_edits"].toArray()) {
        const QJsonObject edit = item.toObject();
        work.settings.lineageEdits.push_back({enumIn(edit["kind"], EditKind::Remove),
                                              mapped<std::vector<std::string>>(edit["groups"].toArray(), textsIn),
                                              textsIn(edit["labels"])});
    }
    work.settings.ownClusters = clustersIn(json["clusters"]);
    work.describedCells = textsIn(json["described_cells"]);
    const QJsonObject descriptions = json["descriptions"].toObject();
    for (const QString& name : descriptions.keys()) {
        work.descriptions.push_back(labelsIn(descriptions[name], name.toStdString(), work.describedCells.size()));
    }
    work.selected = textsIn(json["selected"]);
    work.target = textsIn(json["target"]);
    work.taboo = textsIn(json["taboo"]);
    for (const auto& item : json["saved"].toArray()) {
        const QJsonObject set = item.toObject();
        work.saved.push_back({textIn(set["name"]), textsIn(set["cells"])});
    }
    work.view.genes = textsIn(json["genes"]);
    work.view.dotGenes = textsIn(json["dot_genes"]);
    work.view.cascadeGenes = textsIn(json["cascade_genes"]);
    work.view.colourBy = work.target.empty() ? ColourBy::Clusters : ColourBy::ConditionalTime;
    return work;
}

QJsonObject jsonOf(const WorkRecord& record) {
    return {{"source", jsonOf(record.source)}, {"work", jsonOf(record.work)}};
}

WorkRecord recordIn(const QJsonValue& json) { return {sourceIn(json["source"]), workIn(json["work"])}; }

} // namespace

QByteArray toJson(const std::vector<WorkRecord>& records) {
    QJsonObject root = jsonOf(records.back());
    root["version"] = recoveryVersion;
    if (records.size() > 1) {
        root["whole"] = jsonOf(records.front());
    }
    return QJsonDocument(root).toJson(QJsonDocument::Compact);
}

std::vector<WorkRecord> recoveryFromJson(const QByteArray& text) {
    const QJsonObject root = QJsonDocument::fromJson(text).object();
    if (root["version"].toInt() != recoveryVersion) {
        throw Error("The record of the unsaved work is damaged or from another version, and cannot be recovered.");
    }
    if (root.contains("whole")) {
        return {recordIn(root["whole"]), recordIn(root)};
    }
    return {recordIn(root)};
}

} // namespace veloscope
