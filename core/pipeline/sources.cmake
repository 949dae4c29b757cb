target_sources(veloscope_core PRIVATE
    pipeline/analysis.cpp
    pipeline/settings.cpp
)
