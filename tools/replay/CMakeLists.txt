# It links no pass and no front end.
add_executable(c2copt-replay main.c)
target_link_libraries(c2copt-replay PRIVATE c2copt_checkers)
