#pragma once

#include "core/data/dataset.h"
#include "core/io/anndata/element_writer.h"

#include <filesystem>
#include <string>
#include <vector>

namespace veloscope {

/// Writes counts, columns and embeddings as an ordinary h5ad, atomically.
void writeDataset(const Dataset& data, const std::filesystem::path& file, const Progress& progress);

/// The names as an h5ad can hold them: without slashes, and different from each other and from `reserved`.
std::vector<std::string> storedKeys(const std::vector<std::string>& names, std::vector<std::string> reserved = {});

/// Whether the item at this place is left out here, because the caller will write it under that key.
using LeftToCaller = std::function<bool(std::size_t place, const std::string& key)>;

// These write each item under the key that storedKeys() gives it.

/// The index keeps `indexKey` unless a column needs that.
void writeFrame(const ElementWriter& parent, const std::string& name, const std::vector<std::string>& index,
                const std::vector<Column>& columns, const LeftToCaller& left = {}, std::string indexKey = {});
/// `COLUMN_colors`, where Scanpy looks for them.
void writeColours(const ElementWriter& uns, const std::vector<Column>& columns, const LeftToCaller& left = {});
void writeEmbeddings(const ElementWriter& obsm, const std::vector<Embedding>& embeddings,
                     const LeftToCaller& left = {});

} // namespace veloscope
