c2copt_library(rtl *.c)
