target_sources(veloscope_core PRIVATE
    io/atomic_file.cpp
    pipeline/analysis.cpp
    pipeline/cell_sets.cpp
    pipeline/methods_text.cpp
    pipeline/result_columns.cpp
    pipeline/settings.cpp
    pipeline/tables.cpp
)
set_source_files_properties(pipeline/methods_text.cpp PROPERTIES
    COMPILE_DEFINITIONS VELOSCOPE_VERSION="${PROJECT_VERSION}")
