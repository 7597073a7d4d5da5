cmake_minimum_required(VERSION 3.20)
project(c2copt VERSION 0.1.0 LANGUAGES C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")

option(C2COPT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(C2COPT_WERROR "Treat compiler warnings as errors" OFF)

add_compile_options(-Wall -Wextra $<$<BOOL:${C2COPT_WERROR}>:-Werror>)
add_compile_definitions(_POSIX_C_SOURCE=200809L)
if(C2COPT_SANITIZE)
  add_compile_options(-g -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
include_directories(${PROJECT_SOURCE_DIR})

find_package(PkgConfig REQUIRED)
pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET glib-2.0)

# c2copt_library(NAME GLOB...) makes the static library c2copt_NAME from the matching sources.
function(c2copt_library name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_library(c2copt_${name} STATIC ${sources})
  target_link_libraries(c2copt_${name} PUBLIC PkgConfig::GLIB m)
  set_property(GLOBAL APPEND PROPERTY C2COPT_LIBRARIES c2copt_${name})
endfunction()

# c2copt_embed(FILE NAME) writes a file's bytes to NAME.inc, as the items of an initializer.
function(c2copt_embed file name)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
  file(CONFIGURE OUTPUT ${name}.inc CONTENT "${bytes}\n")
endfunction()

enable_testing()
add_subdirectory(rtl)
add_subdirectory(grammar)
add_subdirectory(emit)
add_subdirectory(targets)
add_subdirectory(src)
add_subdirectory(bench)
# The simulator keeps KV3's words in the host's, and needs __int128.
if(CMAKE_SIZEOF_VOID_P EQUAL 8 AND CMAKE_C_BYTE_ORDER STREQUAL LITTLE_ENDIAN)
  add_subdirectory(tools/kv3sim)
endif()
add_subdirectory(tools/replay)
add_subdirectory(tools/package)

# Last, since the tests link every library above.
add_subdirectory(tests)
