# What `cmake --install` installs, and the .deb that `cpack` makes of it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# An installed program must still find a libclang that is not on the system's path.
set_target_properties(c2copt PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS c2copt EXPORT c2copt)
install(TARGETS c2copt-replay)
if(TARGET kv3sim)
  install(TARGETS kv3sim)
endif()
install(FILES ${PROJECT_SOURCE_DIR}/docs/c2copt.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR}
        PATTERN c2copt.1 EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(FILES c2copt.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME c2copt)

set(package_directory ${CMAKE_INSTALL_DATADIR}/cmake/c2copt)
write_basic_package_version_file(c2coptConfigVersion.cmake COMPATIBILITY SameMajorVersion
                                 ARCH_INDEPENDENT)
install(EXPORT c2copt NAMESPACE c2copt:: FILE c2coptTargets.cmake DESTINATION ${package_directory})
install(FILES c2coptConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/c2coptConfigVersion.cmake
        DESTINATION ${package_directory})

# No library depends on the package of clang's own headers, but no file parses without them.
get_filename_component(clang_version ${LIBCLANG_RESOURCE_DIR} NAME)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libclang-common-${clang_version}-dev, libc6-dev")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gcc | c-compiler")
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The c2copt authors" CACHE STRING "Maintainer of the package")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "checked C-to-C optimizer")
set(CPACK_PACKAGE_DESCRIPTION
    "Rewrites C functions into faster C that behaves the same, or into assembly.")
set(CPACK_STRIP_FILES ON)
include(CPack)
