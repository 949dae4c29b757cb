add_library(veloscope_panels STATIC
    banner.cpp commands.cpp prompts.cpp theme.cpp widgets.cpp wording.cpp
    analysis_menu.cpp export_menu.cpp file_menu.cpp help_menu.cpp set_menus.cpp view_menu.cpp
    cluster_times_dialog.cpp export_dialog.cpp figure_form.cpp figure_plan.cpp import_page.cpp range_dialog.cpp
    gene_panel.cpp guide_bar.cpp sets_panel.cpp settings_form.cpp sidebar.cpp step_section.cpp
    bars.cpp explore_page.cpp main_window.cpp start_page.cpp)
set_target_properties(veloscope_panels PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 6)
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
