c2copt_library(checkers *.c check/*.c certificate/*.c)
c2copt_library(rtl opt/*.c opt/closed/*.c)
target_link_libraries(c2copt_rtl PUBLIC c2copt_checkers)
