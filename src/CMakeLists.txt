add_subdirectory(front)
c2copt_library(core *.c explain/*.c inline/*.c lower/*.c nests/*.c spell/*.c text/*.c
               workflow/*.c)
get_target_property(sources c2copt_core SOURCES)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.c)
set_target_properties(c2copt_core PROPERTIES SOURCES "${sources}")

c2copt_embed(explain/report.css report_css)
c2copt_embed(explain/report.js report_js)
set_source_files_properties(explain/report.c PROPERTIES INCLUDE_DIRECTORIES
                            ${CMAKE_CURRENT_BINARY_DIR})

find_package(Threads REQUIRED)
target_link_libraries(c2copt_core PUBLIC c2copt_front c2copt_targets c2copt_emit Threads::Threads)

add_executable(c2copt main.c)
target_compile_definitions(c2copt PRIVATE C2COPT_VERSION="${PROJECT_VERSION}")
target_link_libraries(c2copt PRIVATE c2copt_core)
