add_library(veloscope_panels STATIC
    parts/banner.cpp parts/commands.cpp parts/outlined_style.cpp parts/prompts.cpp parts/theme.cpp
    parts/finder_requests.cpp parts/widgets.cpp
    menus/analysis_menu.cpp menus/end_menu.cpp menus/export_menu.cpp menus/file_menu.cpp menus/help_menu.cpp menus/set_menus.cpp
    menus/explore_menus.cpp menus/study_menus.cpp menus/view_menu.cpp
    dialogs/cell_dialogs.cpp
    dialogs/cluster_times_dialog.cpp dialogs/export_dialog.cpp dialogs/figure_form.cpp dialogs/range_dialog.cpp
    dialogs/samples_dialog.cpp
    sidebar/quality_rows.cpp sidebar/sets_panel.cpp sidebar/settings_form.cpp sidebar/sidebar.cpp sidebar/step_section.cpp
    bars.cpp explore_page.cpp gene_panel.cpp guide_bar.cpp import_page.cpp lineage_editor.cpp main_window.cpp start_page.cpp
    markers_panel.cpp view_tabs.cpp)
set_target_properties(veloscope_panels PROPERTIES UNITY_BUILD ${VELOSCOPE_UNITY} UNITY_BUILD_BATCH_SIZE 6)
target_link_libraries(veloscope_panels PUBLIC veloscope_model veloscope_canvas PRIVATE Qt6::Svg)
veloscope_ui_library(veloscope_panels HEADERS <QAction> <QBoxLayout> <QComboBox> <QDialog> <QLabel> <QLineEdit>
    <QMainWindow> <QMenu> <QPainter> <QPushButton> <QScrollArea> <QTableView> <QToolButton> <QtEvents>)
# Nothing here loops over cells, so optimising it would only cost build time.
if(NOT MSVC)
    target_compile_options(veloscope_panels PRIVATE -O0)
endif()

file(GLOB resources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/icons/*.svg
    ${PROJECT_SOURCE_DIR}/resources/style.qss ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/docs/images/*.png)
qt_add_resources(veloscope_panels window PREFIX / BASE ${PROJECT_SOURCE_DIR} FILES ${resources})
