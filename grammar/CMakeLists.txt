pkg_check_modules(TREE_SITTER REQUIRED IMPORTED_TARGET GLOBAL tree-sitter)

# The query is compiled into the program, as a list of bytes.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS queries/view.scm)
file(READ queries/view.scm VIEW_QUERY HEX)
string(REGEX REPLACE "(..)" "0x\\1," VIEW_QUERY ${VIEW_QUERY})
file(CONFIGURE OUTPUT view_query.inc CONTENT "${VIEW_QUERY}\n")

include(tree_sitter_c.cmake)

c2copt_library(grammar *.c)
target_include_directories(c2copt_grammar PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(c2copt_grammar PUBLIC c2copt_rtl PRIVATE tree_sitter_c PkgConfig::TREE_SITTER)
