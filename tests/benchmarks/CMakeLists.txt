add_library(veloscope_kinetics_scores STATIC ../support/kinetics_scores.cpp)
target_link_libraries(veloscope_kinetics_scores PUBLIC veloscope_core)
add_executable(kinetics_accuracy kinetics_accuracy.cpp)
target_link_libraries(kinetics_accuracy PRIVATE veloscope_kinetics_scores)

if(VELOSCOPE_WINDOW)
    add_executable(view_speed view_speed.cpp)
    target_link_libraries(view_speed PRIVATE veloscope_canvas)
endif()

add_library(veloscope_walk_scores STATIC ../support/bandwidth_scores.cpp ../support/droplets.cpp
    ../support/lineages.cpp
    ../support/walk_scores.cpp)
target_link_libraries(veloscope_walk_scores PUBLIC veloscope_test_support)
add_executable(study_accuracy study_accuracy.cpp)
target_link_libraries(study_accuracy PRIVATE veloscope_core)

add_executable(walk_accuracy walk_accuracy.cpp)
target_link_libraries(walk_accuracy PRIVATE veloscope_walk_scores)

add_library(veloscope_lineage_scores STATIC ../support/lineage_scores.cpp)
target_link_libraries(veloscope_lineage_scores PUBLIC veloscope_core)
add_executable(lineage_accuracy lineage_accuracy.cpp)
target_link_libraries(lineage_accuracy PRIVATE veloscope_lineage_scores)
