#pragma once

#include "core/io/anndata/element_writer.h"
#include "core/io/anndata/elements.h"

#include <algorithm>
#include <cmath>

namespace veloscope {

// A visit function names each member once, for both a Saver and a Loader. The numbers after a member are
// the sizes that it must have.

inline constexpr std::int64_t anySize = -1;

class Saver {
public:
    explicit Saver(ElementWriter group) : group_(std::move(group)) {}
    Saver operator[](const char* name) const { return Saver(group_.group(name)); }

    void operator()(const char* name, double value) const { group_.number(name, value); }
    void operator()(const char* name, bool value) const { group_.boolean(name, value); }
    void operator()(const char* name, const std::string& value) const { group_.text(name, value); }
    void operator()(const char* name, const std::vector<std::string>& values, std::int64_t = anySize) const {
        group_.strings(name, values);
    }
    template <class T> void operator()(const char* name, const std::vector<T>& values, std::int64_t = anySize) const {
        group_.array(name, values);
    }
    template <class T> void operator()(const char* name, const Matrix<T>& matrix, int, int = anySize) const {
        group_.dense(name, matrix);
    }
    [[nodiscard]] static bool has(const char* /*name*/) { return true; }
    void link(const char* name, const char* path) const { group_.link(name, path); }

private:
    ElementWriter group_;
};

class Loader {
public:
    Loader(Hdf5Node group, const Progress& progress) : group_(std::move(group)), progress_(progress) {}
    Loader operator[](const char* name) const { return {group_.at(name), progress_}; }

    void operator()(const char* name, double& value) const { value = group_.at(name).number(); }
    void operator()(const char* name, bool& value) const { value = group_.at(name).number() != 0; }
    void operator()(const char* name, std::string& value) const { value = group_.at(name).text(); }
    template <class T> void operator()(const char* name, std::vector<T>& values, std::int64_t size = anySize) const {
        if constexpr (std::is_same_v<T, std::string>) {
            values = readStrings(group_.at(name), progress_);
        } else {
            values = group_.at(name).numbers<T>(progress_);
        }
        require(size == anySize || std::ssize(values) == size, name, "has the wrong length");
    }
    template <class T> void operator()(const char* name, Matrix<T>& matrix, int rows, int columns = anySize) const {
        const Hdf5Node node = group_.at(name);
        const std::vector<std::int64_t>& shape = node.shape();
        require(shape.size() == 2 && shape[0] == rows && shape[1] > 0 && (columns == anySize || shape[1] == columns),
                name, "has the wrong shape");
        node.requireRoom(2 * sizeof(T));
        matrix = Matrix<T>(rows, static_cast<int>(shape[1]));
        node.readBlock({0, rows, 0, shape[1]}, matrix.values());
    }

    [[nodiscard]] bool has(const char* name) const { return group_.find(name).has_value(); }

    void require(bool holds, const char* name, const char* problem) const {
        if (!holds) {
            group_.at(name).fail(problem);
        }
    }
    void requireFinite(const char* name, std::span<const float> values) const {
        require(std::ranges::all_of(values, [](float value) { return std::isfinite(value); }), name,
                "holds a value that is not a number");
    }
    void requireBelow(const char* name, std::span<const std::int32_t> places, std::int64_t count) const {
        require(std::ranges::all_of(places, [=](int place) { return place >= 0 && place < count; }), name,
                "holds an index that is out of range");
    }

private:
    Hdf5Node group_;
    const Progress& progress_;
};

// A list of records is stored as one array for each member. `get` gives a reference to that member.

template <class Stored, class Record, class Get>
void column(const Saver& part, const char* name, const std::vector<Record>& records, const Get& get) {
    part(name, mapped<Stored>(records, [&](const Record& record) { return static_cast<Stored>(get(record)); }));
}

template <class Stored, class Record, class Get>
void column(const Loader& part, const char* name, std::vector<Record>& records, const Get& get) {
    std::vector<Stored> values;
    part(name, values, records.empty() ? anySize : std::ssize(records));
    records.resize(values.size());
    for (std::size_t k = 0; k < values.size(); ++k) {
        get(records[k]) = static_cast<std::remove_reference_t<decltype(get(records[k]))>>(values[k]);
    }
}

// NOLINTNEXTLINE(bugprone-macro-parentheses): a path of members is no expression
#define MEMBER(path) [](auto& record) -> auto& { return record.path; }

/// The same for an enumeration that is stored by its keys, `known` being all of its values.
template <class Record, class Get>
void keyColumn(const Saver& part, const char* name, const std::vector<Record>& records, const Get& get,
               const auto& keyOf, const auto& /*known*/) {
    part(name, mapped<std::string>(records, [&](const Record& record) { return std::string(keyOf(get(record))); }));
}

template <class Record, class Get>
void keyColumn(const Loader& part, const char* name, std::vector<Record>& records, const Get& get, const auto& keyOf,
               const auto& known) {
    std::vector<std::string> keys;
    part(name, keys, records.empty() ? anySize : std::ssize(records));
    records.resize(keys.size());
    for (std::size_t k = 0; k < keys.size(); ++k) {
        const auto found = std::ranges::find(known, keys[k], keyOf);
        part.require(found != known.end(), name, "holds an unknown value");
        get(records[k]) = *found;
    }
}

} // namespace veloscope
