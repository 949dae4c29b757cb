#pragma once

#include <hdf5.h>

#include <type_traits>

namespace veloscope {

/// HDF5's type in memory for float, double, std::int32_t or std::int64_t.
template <class T> hid_t nativeType() {
    if constexpr (std::is_floating_point_v<T>) {
        return sizeof(T) == 4 ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
    } else {
        return sizeof(T) == 4 ? H5T_NATIVE_INT32 : H5T_NATIVE_INT64;
    }
}

} // namespace veloscope
