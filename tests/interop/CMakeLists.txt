set(VELOSCOPE_PYTHON ${PROJECT_SOURCE_DIR}/.venv/bin/python CACHE FILEPATH
    "A Python with tests/requirements.txt, as ./dev test makes it")

# One entry for the folder, because importing the packages takes longer than the tests. Without the Python it is skipped.
add_test(NAME interop
    COMMAND sh -c "test -x \"$0\" || exit 77; exec \"$0\" -m pytest -q -p no:cacheprovider" ${VELOSCOPE_PYTHON}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(interop PROPERTIES SKIP_RETURN_CODE 77 ENVIRONMENT VELOSCOPE_CLI=$<TARGET_FILE:veloscope-cli>)
