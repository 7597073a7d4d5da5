# The simulator links nothing of the compiler, or the two could agree on their mistakes.
file(GLOB sources CONFIGURE_DEPENDS *.c lib/*.c)
add_executable(kv3sim ${sources})
target_compile_options(kv3sim PRIVATE -ffp-contract=off -frounding-math)
target_link_libraries(kv3sim PRIVATE PkgConfig::GLIB m)
