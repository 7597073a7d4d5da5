# find_package(c2copt) gives the program c2copt::c2copt and this function:
#
#   c2copt_optimize(TARGET [OPTION...])
#
# It sends the target's C sources through c2copt on their way to the compiler, and to any launcher
# that the target already has. OPTIONs are c2copt's own, each as one word.
include("${CMAKE_CURRENT_LIST_DIR}/c2coptTargets.cmake")

function(c2copt_optimize target)
  if(NOT CMAKE_GENERATOR MATCHES "Makefiles|Ninja")
    message(WARNING "c2copt_optimize: the ${CMAKE_GENERATOR} generator runs no compiler launcher")
  endif()
  get_target_property(program c2copt::c2copt LOCATION)
  get_property(launcher TARGET ${target} PROPERTY C_COMPILER_LAUNCHER)
  set_property(TARGET ${target} PROPERTY C_COMPILER_LAUNCHER "${program}" cc ${ARGN} ${launcher})
endfunction()
