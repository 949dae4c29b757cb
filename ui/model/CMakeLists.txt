add_subdirectory(content)

find_package(Threads REQUIRED)
add_library(veloscope_model STATIC advisor.cpp chosen_cells.cpp content_feed.cpp document.cpp gene_table.cpp
    history.cpp opener.cpp recent_files.cpp recovery.cpp recovery_file.cpp runner.cpp selection_edits.cpp source.cpp
    view_rules.cpp workbench.cpp)
set_target_properties(veloscope_model PROPERTIES AUTOMOC ON AUTOGEN_ORIGIN_DEPENDS OFF
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
target_link_libraries(veloscope_model PUBLIC veloscope_content Qt6::Core PRIVATE Threads::Threads)
veloscope_ui_library(veloscope_model HEADERS <QLocale> <QObject> <QVariant>)
