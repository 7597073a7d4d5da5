c2copt_library(emit *.c)
target_link_libraries(c2copt_emit PUBLIC c2copt_grammar c2copt_rtl)
