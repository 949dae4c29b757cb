add_subdirectory(cli)
if(VELOSCOPE_WINDOW)
    add_subdirectory(window)
endif()
