target_sources(veloscope_core PRIVATE
    pipeline/analysis.cpp
    pipeline/annotate.cpp
    pipeline/cell_sets.cpp
    pipeline/methods_text.cpp
    pipeline/project_file.cpp
    pipeline/project_input.cpp
    pipeline/project_results.cpp
    pipeline/result_columns.cpp
    pipeline/scvelo_slots.cpp
    pipeline/settings.cpp
    pipeline/tables.cpp
)
set_source_files_properties(pipeline/methods_text.cpp PROPERTIES
    COMPILE_DEFINITIONS VELOSCOPE_VERSION="${PROJECT_VERSION}")
