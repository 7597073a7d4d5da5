# Turns include/ into C strings, so that c2copt finds its KV3 headers wherever it is installed.
set(sysroot "/<c2copt>/kv3")
file(GLOB_RECURSE headers RELATIVE ${CMAKE_CURRENT_LIST_DIR} CONFIGURE_DEPENDS
     ${CMAKE_CURRENT_LIST_DIR}/include/*.h)
set(rows "")
foreach(header ${headers})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/${header})
  file(READ ${CMAKE_CURRENT_LIST_DIR}/${header} text HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" text "${text}")
  string(APPEND rows "    \"${sysroot}/${header}\", \"${text}\",\n")
endforeach()
file(CONFIGURE OUTPUT kv3_headers.c CONTENT
     "const char KV3_SYSROOT[] = \"${sysroot}\";\nconst char *const KV3_HEADERS[] = {\n${rows}    0};\n")
target_sources(c2copt_targets PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/kv3_headers.c)
