cmake_minimum_required(VERSION 3.18)
project(sensorvet LANGUAGES C)

option(SENSORVET_WERROR "Treat warnings as errors" OFF)

function(sensorvet_strict_c target)
  set_target_properties(${target} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE
      -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wvla -Wmissing-prototypes -Wundef
      $<$<BOOL:${SENSORVET_WERROR}>:-Werror>)
  endif()
endfunction()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS c_core/src/*.c)
add_library(sensorvet STATIC ${core_sources})
add_library(sensorvet::sensorvet ALIAS sensorvet)
target_include_directories(sensorvet PUBLIC c_core/include)
sensorvet_strict_c(sensorvet)

# A board's toolchain file sets SENSORVET_BOARD.
if(SENSORVET_BOARD)
  set(reference ${CMAKE_CURRENT_SOURCE_DIR}/firmware/reference)
  set(script ${reference}/${SENSORVET_BOARD}/board.ld)
  add_executable(firmware
    ${reference}/main.c ${reference}/string.c ${reference}/${SENSORVET_BOARD}/port.c)
  sensorvet_strict_c(firmware)
  set_target_properties(firmware PROPERTIES
    SUFFIX .elf LINK_DEPENDS "${script};${reference}/sections.ld")
  target_link_libraries(firmware PRIVATE sensorvet gcc)
  target_link_options(firmware PRIVATE -nostdlib -Wl,--gc-sections -L${reference} -T${script})
  add_custom_command(TARGET firmware POST_BUILD
    COMMAND ${CMAKE_OBJCOPY} -O ihex firmware.elf firmware.hex)
endif()

if(SKBUILD_PROJECT_NAME STREQUAL "sensorvet")
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  set(binding ${CMAKE_CURRENT_SOURCE_DIR}/host/binding.py)
  add_custom_command(OUTPUT _core.c DEPENDS ${binding} COMMAND Python::Interpreter ${binding} _core.c)
  python_add_library(_core MODULE WITH_SOABI ${CMAKE_CURRENT_BINARY_DIR}/_core.c)
  set_target_properties(sensorvet PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(_core PRIVATE sensorvet)
  install(TARGETS _core DESTINATION sensorvet)
  # An installed package builds firmware for the emulators from these.
  install(FILES CMakeLists.txt DESTINATION sensorvet/sources)
  install(DIRECTORY c_core firmware DESTINATION sensorvet/sources)
endif()
