target_sources(veloscope_core PRIVATE
    clock/clock.cpp
    clock/rescale.cpp
)
