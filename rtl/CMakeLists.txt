c2copt_library(rtl *.c check/*.c opt/*.c opt/closed/*.c)
