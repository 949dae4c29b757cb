add_subdirectory(content)

find_package(Threads REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS document/*.cpp files/*.cpp feeds/*.cpp *.cpp)
add_library(veloscope_model STATIC ${sources})
set_target_properties(veloscope_model PROPERTIES AUTOMOC ON AUTOGEN_ORIGIN_DEPENDS OFF
    UNITY_BUILD ${VELOSCOPE_UNITY} UNITY_BUILD_BATCH_SIZE 8)
target_link_libraries(veloscope_model PUBLIC veloscope_content Qt6::Core PRIVATE Threads::Threads)
veloscope_ui_library(veloscope_model HEADERS <QLocale> <QObject> <QVariant>)
