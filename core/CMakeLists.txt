add_subdirectory(platform)

# Asked for 3.4, Eigen 5 refuses, and 3.4 refuses a range that includes 5.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "Veloscope needs Eigen 3.4 or later, and found ${Eigen3_VERSION}.")
endif()
find_package(TBB REQUIRED)
find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET blosc expat libdeflate liblzma libzip libzstd uchardet zlib)
find_package(LZF REQUIRED)
find_package(BZip2 REQUIRED)
find_package(Iconv REQUIRED)
# igraph's CMake package names libraries that Debian does not install with it.
pkg_check_modules(igraph REQUIRED IMPORTED_TARGET GLOBAL igraph)

# The window reads and writes files on several threads at once. The command line does not, so any HDF5 serves it.
if(VELOSCOPE_WINDOW)
    include(CheckSymbolExists)
    block()
        set(CMAKE_REQUIRED_INCLUDES ${HDF5_INCLUDE_DIRS})
        check_symbol_exists(H5_HAVE_THREADSAFE H5pubconf.h VELOSCOPE_HDF5_THREADSAFE)
    endblock()
    if(NOT VELOSCOPE_HDF5_THREADSAFE)
        unset(VELOSCOPE_HDF5_THREADSAFE CACHE) # so that another HDF5 is checked anew
        message(FATAL_ERROR "The window needs a thread-safe HDF5, and the one in ${HDF5_INCLUDE_DIRS} is not. "
            "Use one built with --enable-threadsafe, such as Debian's, or build only the command line (--preset cli).")
    endif()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX ^platform/)
add_library(veloscope_core STATIC ${sources})
add_dependencies(veloscope_core veloscope_layers)
target_include_directories(veloscope_core PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(veloscope_core PUBLIC veloscope_platform fmt::fmt
    PRIVATE Eigen3::Eigen TBB::tbb hwy::hwy hwy::hwy_contrib HDF5::HDF5 LZF::LZF PkgConfig::CODECS BZip2::BZip2
    Iconv::Iconv PkgConfig::igraph)
target_precompile_headers(veloscope_core PRIVATE ${VELOSCOPE_STANDARD_HEADERS} <fmt/format.h>)
if(NOT MSVC)
    target_compile_options(veloscope_core PRIVATE -fno-math-errno $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)
endif()
set_source_files_properties(project/methods_text.cpp PROPERTIES
    COMPILE_DEFINITIONS VELOSCOPE_VERSION="${PROJECT_VERSION}")
veloscope_unity_by_folder(veloscope_core)
