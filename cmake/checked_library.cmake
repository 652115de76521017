# The target checked_library: checked/libwform.so, which has the assertions on. They change no
# layout, so LD_LIBRARY_PATH puts it under the same program and the same unit tests. It is made to
# compile quickly, and takes the instantiations of MatrixFree from the plain library.

if(WFORM_ASSERTIONS OR WFORM_LINT_UNITS)
  return()
endif()

set(checked_sources ${sources})
list(FILTER checked_sources EXCLUDE REGEX "/matrix_free_[^/]*$")
add_library(checked_library SHARED EXCLUDE_FROM_ALL ${checked_sources})
wform_setup_target(checked_library)
wform_share_headers(checked_library)
target_sources(checked_library PRIVATE
  "$<FILTER:$<TARGET_OBJECTS:wform_library>,INCLUDE,/matrix_free_[^/]*$>")
target_include_directories(checked_library PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(checked_library PRIVATE ${WFORM_ASSERTION_DEFINITIONS})
target_compile_options(checked_library PRIVATE -O1 -Wno-subobject-linkage)
set_target_properties(checked_library PROPERTIES OUTPUT_NAME wform
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/checked)
