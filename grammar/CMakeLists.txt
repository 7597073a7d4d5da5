pkg_check_modules(TREE_SITTER REQUIRED IMPORTED_TARGET GLOBAL tree-sitter)

c2copt_embed(queries/view.scm view_query)
include(tree_sitter_c.cmake)

c2copt_library(grammar *.c)
target_include_directories(c2copt_grammar PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(c2copt_grammar PUBLIC c2copt_rtl PRIVATE tree_sitter_c PkgConfig::TREE_SITTER)
