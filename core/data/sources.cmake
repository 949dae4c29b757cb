target_sources(veloscope_core PRIVATE
    data/dataset.cpp
    data/limits.cpp
    data/matrix.cpp
    data/memory.cpp
    data/parallel.cpp
    data/statistics.cpp
    data/vector_math.cpp
)
