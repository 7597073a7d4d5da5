c2copt_library(grammar *.c)
target_link_libraries(c2copt_grammar PUBLIC c2copt_rtl)
