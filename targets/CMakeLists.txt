c2copt_library(targets *.c */*.c)
target_link_libraries(c2copt_targets PUBLIC c2copt_rtl)
include(kv3/headers.cmake)
