# CPack runs this first. A package must run on other processors than the one that built it.

if(NOT CPACK_WFORM_ARCHITECTURE STREQUAL "x86-64-v3")
  message(FATAL_ERROR "A package needs WFORM_ARCHITECTURE=x86-64-v3, but this build has "
    "'${CPACK_WFORM_ARCHITECTURE}'. scripts/package makes one.")
endif()
if(CPACK_WFORM_FLAGS MATCHES "(^| )(-m[^ ]+)")
  message(FATAL_ERROR "A package cannot be built with ${CMAKE_MATCH_2}, which is in "
    "CMAKE_CXX_FLAGS or in the flags of deal.II.")
endif()

# The files may be left from another configuration, and CPack does not always rebuild them.
execute_process(COMMAND ${CMAKE_COMMAND} --build ${CPACK_WFORM_FOLDER} --target wform
  COMMAND_ERROR_IS_FATAL ANY)
