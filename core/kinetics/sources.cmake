target_sources(veloscope_core PRIVATE
    kinetics/curve.cpp
)
