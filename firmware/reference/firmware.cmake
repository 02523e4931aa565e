# The reference firmware, for the board whose toolchain file set SENSORVET_BOARD.
set(SENSORVET_KEY_FILE "" CACHE FILEPATH "The key, in hexadecimal, that tables must be signed with")

set(reference ${CMAKE_CURRENT_LIST_DIR})
set(script ${reference}/${SENSORVET_BOARD}/board.ld)
set(sources main.c string.c ${SENSORVET_BOARD}/port.c ${SENSORVET_BOARD_SOURCES})
list(TRANSFORM sources PREPEND ${reference}/)
add_executable(firmware ${sources})
sensorvet_strict_c(firmware)
set_target_properties(firmware PROPERTIES
  SUFFIX .elf LINK_DEPENDS "${script};${reference}/sections.ld")
target_link_libraries(firmware PRIVATE sensorvet gcc)
target_link_options(firmware PRIVATE -nostdlib -Wl,--gc-sections -L${reference} -T${script})
add_custom_command(TARGET firmware POST_BUILD
  COMMAND ${CMAKE_OBJCOPY} -O ihex firmware.elf firmware.hex)

if(SENSORVET_KEY_FILE)
  # It goes through a header, as a command line would show it to every user of the machine.
  file(READ ${SENSORVET_KEY_FILE} key)
  string(STRIP "${key}" key)
  string(LENGTH "${key}" digits)
  if(NOT key MATCHES "^([0-9a-fA-F][0-9a-fA-F])+$" OR digits LESS 32)
    message(FATAL_ERROR "${SENSORVET_KEY_FILE} must hold at least 16 bytes in hexadecimal")
  endif()
  string(REGEX REPLACE "(..)" "0x\\1, " key "${key}")
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/key/key.h "static const uint8_t KEY[] = {${key}};\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${SENSORVET_KEY_FILE})
  target_include_directories(firmware PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/key)
  target_compile_definitions(firmware PRIVATE HAS_KEY)
endif()
