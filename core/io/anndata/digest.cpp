#include "core/io/anndata/digest.h"

#include "core/data/hasher.h"
#include "core/io/anndata/elements.h"

#include <fmt/core.h>
#include <hdf5.h>

#include <bit>
#include <cmath>
#include <unordered_map>

namespace veloscope {
namespace {

std::vector<double> sampleOfValues(const Hdf5Node& array) {
    constexpr hsize_t blocks = 16;
    const std::size_t rank = array.shape().size();
    if (rank == 0 || !array.isPlainDataset()) {
        return array.numbers<double>();
    }
    const std::vector<hsize_t> start(rank, 0);
    std::vector<hsize_t> stride(rank, 1);
    std::vector<hsize_t> count(rank, 1);
    std::vector<hsize_t> block(array.shape().begin(), array.shape().end());
    constexpr hsize_t small = 1 << 16;
    hsize_t total = 1;
    for (std::size_t axis = 0; axis < rank; ++axis) {
        const hsize_t most = rank == 1 ? small : axis == 0 ? 1024 : 32;
        if (const hsize_t length = block[axis]; std::cmp_greater(array.size(), small) && length > most) {
            count[axis] = blocks;
            block[axis] = most / blocks;
            stride[axis] = (length - block[axis]) / (blocks - 1);
        }
        total *= count[axis] * block[axis];
    }
    if (total > 64 * small) {
        return {}; // of many dimensions, as no result is
    }
    std::vector<double> values(total);
    const hid_t id = array.handle().id();
    const Hdf5Handle inFile(H5Dget_space(id));
    const Hdf5Handle inMemory(H5Screate_simple(1, &total, nullptr));
    if (H5Sselect_hyperslab(inFile.id(), H5S_SELECT_SET, start.data(), stride.data(), count.data(), block.data()) < 0 ||
        H5Dread(id, H5T_NATIVE_DOUBLE, inMemory.id(), inFile.id(), H5P_DEFAULT, values.data()) < 0) {
        array.fail("cannot be read");
    }
    return values;
}

void addElement(Hasher& hasher, const Hdf5Node& element, int depth) {
    if (constexpr int deepest = 16; depth > deepest) {
        element.fail("is nested too deeply");
    }
    // Labels, not codes: anndata drops unused categories from every view.
    const std::string encoding = element.textAttribute("encoding-type");
    if (encoding == "categorical" || encoding == "nullable-string-array" || element.type() == Hdf5Node::Type::Text) {
        for (const std::string& text : readStrings(element)) {
            hasher.add(text);
        }
    } else if (element.isNumeric() && element.size() > 0) {
        for (const std::int64_t length : element.shape()) {
            hasher.add(length);
        }
        for (const double value : sampleOfValues(element)) {
            hasher.add(std::isnan(value) ? 1 : std::bit_cast<std::uint64_t>(value));
        }
    } else {
        for (const std::string& name : element.members()) {
            hasher.add(name);
            addElement(hasher, element.at(name), depth + 1);
        }
    }
}

} // namespace

std::string digestOf(const Hdf5Node& element) {
    Hasher hasher;
    addElement(hasher, element, 0);
    return fmt::format("{:016x}", hasher.value());
}

std::string digestOf(std::string_view text) {
    Hasher hasher;
    hasher.add(text);
    return fmt::format("{:016x}", hasher.value());
}

std::vector<std::int64_t> keysOfNames(const std::vector<std::string>& names) {
    std::unordered_map<std::string_view, std::uint64_t> repeats(names.size());
    std::vector<std::int64_t> keys;
    keys.reserve(names.size());
    for (const std::string& name : names) {
        Hasher hasher;
        hasher.add(name);
        hasher.add(repeats[name]++);
        keys.push_back(std::bit_cast<std::int64_t>(hasher.value() | 1U));
    }
    return keys;
}

} // namespace veloscope
