target_sources(veloscope_core PRIVATE
    simulate/branching.cpp
    simulate/examples.cpp
    simulate/paper_experiments.cpp
)
