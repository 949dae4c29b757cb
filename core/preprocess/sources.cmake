target_sources(veloscope_core PRIVATE
)
