# Finds libclang 19 or newer, and the directory that holds its own headers, such as stddef.h.
# Set C2COPT_LLVM_ROOT to choose an installation.
set(C2COPT_LLVM_ROOT "" CACHE PATH "Prefix of the LLVM whose libclang to use")
file(GLOB prefixes ${C2COPT_LLVM_ROOT} /usr/lib/llvm-19 /usr/lib/llvm-[2-9][0-9]
     /usr/lib64/llvm[1-9][0-9] /usr/lib/llvm[1-9][0-9])
find_path(LIBCLANG_INCLUDE_DIR clang-c/Index.h HINTS ${C2COPT_LLVM_ROOT} ${prefixes}
          PATH_SUFFIXES include REQUIRED)
get_filename_component(prefix ${LIBCLANG_INCLUDE_DIR} DIRECTORY)
find_library(LIBCLANG_LIBRARY clang HINTS ${prefix} PATH_SUFFIXES lib lib64 REQUIRED)

file(GLOB candidates ${prefix}/lib/clang/* ${prefix}/lib64/clang/*)
list(FILTER candidates INCLUDE REGEX "/(19|[2-9][0-9])$")
find_path(LIBCLANG_RESOURCE_DIR include/stddef.h HINTS ${candidates} NO_DEFAULT_PATH)
if(NOT LIBCLANG_RESOURCE_DIR)
  message(FATAL_ERROR "No headers of clang 19 or newer under ${prefix}. Install them (on Debian, "
                      "libclang-19-dev), or set C2COPT_LLVM_ROOT or LIBCLANG_RESOURCE_DIR.")
endif()

c2copt_library(front *.c)
target_include_directories(c2copt_front SYSTEM PRIVATE ${LIBCLANG_INCLUDE_DIR})
target_compile_definitions(c2copt_front PRIVATE RESOURCE_DIR="${LIBCLANG_RESOURCE_DIR}")
target_link_libraries(c2copt_front PUBLIC c2copt_grammar c2copt_rtl PRIVATE ${LIBCLANG_LIBRARY})
