# The programs that bench/speed runs.
add_executable(bare_parse bare_parse.c)
target_include_directories(bare_parse SYSTEM PRIVATE ${LIBCLANG_INCLUDE_DIR})
target_compile_definitions(bare_parse PRIVATE RESOURCE_DIR="${LIBCLANG_RESOURCE_DIR}")
target_link_libraries(bare_parse PRIVATE ${LIBCLANG_LIBRARY})

add_executable(sets_bench sets_bench.c)
target_link_libraries(sets_bench PRIVATE c2copt_rtl)
