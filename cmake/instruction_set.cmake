# Sets WFORM_INSTRUCTION_SET to flags that ask for this build's instructions on any machine, which
# -march=native does not.

separate_arguments(flags UNIX_COMMAND "${CMAKE_CXX_FLAGS} ${DEAL_II_CXX_FLAGS}")
set(WFORM_INSTRUCTION_SET "")
if(WFORM_ARCHITECTURE)
  list(APPEND flags -march=${WFORM_ARCHITECTURE})
  if(NOT WFORM_ARCHITECTURE STREQUAL "native")
    set(WFORM_INSTRUCTION_SET -march=${WFORM_ARCHITECTURE})
  endif()
endif()

execute_process(COMMAND ${CMAKE_CXX_COMPILER} ${flags} -dM -E -x c++ /dev/null
  RESULT_VARIABLE failed OUTPUT_VARIABLE macros ERROR_VARIABLE complaint)
if(failed)
  message(FATAL_ERROR "The compiler refuses WFORM_ARCHITECTURE=${WFORM_ARCHITECTURE}:\n${complaint}")
endif()

foreach(extension sse4.2 avx avx2 fma bmi bmi2 avx512f avx512bw avx512cd avx512dq avx512vl)
  string(MAKE_C_IDENTIFIER __${extension}__ macro)
  string(TOUPPER ${macro} macro)
  if(macros MATCHES "#define ${macro} ")
    list(APPEND WFORM_INSTRUCTION_SET -m${extension})
  endif()
endforeach()
