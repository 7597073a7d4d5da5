# Provides the target tree_sitter_c: the system's grammar if the runtime accepts it, else the pinned
# one, compiled from its npm package. The package is kept in the build tree.

# 0.23.6 is the last release that runtimes as old as Debian 12's (0.20.7) load.
set(TREE_SITTER_C_VERSION 0.23.6)
set(TREE_SITTER_C_SHA256 88175d4425037ec0026233a44f82064a676573b1fd748fc709ae607332151243)
set(C2COPT_TREE_SITTER_C_PACKAGE "" CACHE FILEPATH
    "tree-sitter-c-${TREE_SITTER_C_VERSION}.tgz, to build without npm or a network")

function(check_system_grammar)
  find_library(TREE_SITTER_C_LIBRARY tree-sitter-c)
  if(NOT TREE_SITTER_C_LIBRARY OR CMAKE_CROSSCOMPILING)
    return()
  endif()
  include(CheckCSourceRuns)
  set(CMAKE_REQUIRED_INCLUDES ${TREE_SITTER_INCLUDE_DIRS})
  set(CMAKE_REQUIRED_LIBRARIES ${TREE_SITTER_C_LIBRARY} ${TREE_SITTER_LINK_LIBRARIES})
  check_c_source_runs("
    #include <tree_sitter/api.h>
    const TSLanguage *tree_sitter_c(void);
    static const char query[] = {${VIEW_QUERY}};
    int main(void)
    {
        uint32_t offset;
        TSQueryError error;
        return !ts_parser_set_language(ts_parser_new(), tree_sitter_c()) ||
               !ts_query_new(tree_sitter_c(), query, sizeof query, &offset, &error);
    }" TREE_SITTER_C_IS_USABLE)
endfunction()

function(unpack_pinned_grammar directory)
  set(package ${C2COPT_TREE_SITTER_C_PACKAGE})
  file(MAKE_DIRECTORY ${directory})
  if(NOT package)
    set(package ${directory}/tree-sitter-c-${TREE_SITTER_C_VERSION}.tgz)
    message(STATUS "Getting tree-sitter-c ${TREE_SITTER_C_VERSION} with npm")
    execute_process(
      COMMAND npm pack --ignore-scripts --prefer-offline tree-sitter-c@${TREE_SITTER_C_VERSION}
      WORKING_DIRECTORY ${directory} RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE errors)
    if(NOT status EQUAL 0)
      message(FATAL_ERROR "`npm pack tree-sitter-c@${TREE_SITTER_C_VERSION}` failed (${status}). "
        "Install npm, or name the package with -DC2COPT_TREE_SITTER_C_PACKAGE=FILE.\n${errors}")
    endif()
  endif()
  file(SHA256 ${package} hash)
  if(NOT hash STREQUAL TREE_SITTER_C_SHA256)
    message(FATAL_ERROR "${package} has the SHA-256 ${hash}, not ${TREE_SITTER_C_SHA256}.")
  endif()
  file(ARCHIVE_EXTRACT INPUT ${package} DESTINATION ${directory}
       PATTERNS package/LICENSE package/src/parser.c package/src/tree_sitter/parser.h)
  file(TOUCH ${directory}/unpacked)
endfunction()

check_system_grammar()
if(TREE_SITTER_C_IS_USABLE)
  add_library(tree_sitter_c INTERFACE)
  target_link_libraries(tree_sitter_c INTERFACE ${TREE_SITTER_C_LIBRARY})
else()
  set(directory ${CMAKE_CURRENT_BINARY_DIR}/tree-sitter-c-${TREE_SITTER_C_VERSION})
  if(NOT EXISTS ${directory}/unpacked)
    unpack_pinned_grammar(${directory})
  endif()
  add_library(tree_sitter_c STATIC ${directory}/package/src/parser.c)
  target_include_directories(tree_sitter_c PRIVATE ${directory}/package/src)
  # Generated code that is not ours to warn about or to lint.
  set_target_properties(tree_sitter_c PROPERTIES COMPILE_OPTIONS -w EXPORT_COMPILE_COMMANDS OFF)
endif()
