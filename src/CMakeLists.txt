add_subdirectory(front)
c2copt_library(core *.c lower/*.c spell/*.c text/*.c)
get_target_property(sources c2copt_core SOURCES)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.c)
set_target_properties(c2copt_core PROPERTIES SOURCES "${sources}")

find_package(Threads REQUIRED)
target_link_libraries(c2copt_core PUBLIC
  $<TARGET_NAME_IF_EXISTS:c2copt_front>
  $<TARGET_NAME_IF_EXISTS:c2copt_grammar>
  $<TARGET_NAME_IF_EXISTS:c2copt_targets>
  c2copt_emit c2copt_rtl Threads::Threads)

add_executable(c2copt main.c)
target_compile_definitions(c2copt PRIVATE C2COPT_VERSION="${PROJECT_VERSION}")
target_link_libraries(c2copt PRIVATE c2copt_core)

# Temporary: see pending/pending.c.
add_library(pending STATIC pending/pending.c)
target_link_libraries(pending PRIVATE PkgConfig::GLIB)
get_property(libraries GLOBAL PROPERTY C2COPT_LIBRARIES)
target_link_libraries(c2copt PRIVATE -Wl,--start-group ${libraries}
  $<TARGET_NAME_IF_EXISTS:c2copt_targets> -Wl,--end-group pending)
