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

// These write each item under the key that storedKeys() gives it.

void writeFrame(const ElementWriter& parent, const std::string& name, const std::vector<std::string>& index,
                const std::vector<Column>& columns);
/// `COLUMN_colors`, where Scanpy looks for them.
void writeColours(const ElementWriter& uns, const std::vector<Column>& columns);
void writeEmbeddings(const ElementWriter& obsm, const std::vector<Embedding>& embeddings);

} // namespace veloscope
