target_sources(veloscope_core PRIVATE
    data/dataset.cpp
    data/matrix.cpp
    data/parallel.cpp
    data/statistics.cpp
)
