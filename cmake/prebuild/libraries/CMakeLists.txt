# The static C libraries of one prebuild, from the unpacked source packages in SOURCES. Their own build systems
# would run test programs, which a cross-compiler cannot. Every target is 64-bit and little-endian.

cmake_minimum_required(VERSION 3.20)
project(zipwright_libraries C ASM)

set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
add_compile_options(-w -ffunction-sections -fdata-sections -ffile-prefix-map=${SOURCES}=.)
# As Debian builds them.
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")

# GLOBS, HEADERS and INCLUDES are relative to the folder.
function(library name folder)
  cmake_parse_arguments(PARSE_ARGV 2 "" "" "EXCEPT" "GLOBS;HEADERS;DEFINES;INCLUDES")
  foreach(list _GLOBS _HEADERS _INCLUDES)
    list(TRANSFORM ${list} PREPEND ${SOURCES}/${folder}/)
  endforeach()
  file(GLOB files ${_GLOBS})
  if(_EXCEPT)
    list(FILTER files EXCLUDE REGEX ${_EXCEPT})
  endif()
  add_library(${name} STATIC ${files})
  target_compile_definitions(${name} PRIVATE ${_DEFINES})
  target_include_directories(${name} PRIVATE ${_INCLUDES})
  install(TARGETS ${name} DESTINATION lib)
  install(FILES ${_HEADERS} DESTINATION include)
endfunction()

library(z zlib GLOBS adler32.c compress.c crc32.c deflate.c inf*.c trees.c uncompr.c zutil.c HEADERS zlib.h zconf.h)

library(deflate libdeflate GLOBS lib/*.c lib/*/*.c HEADERS libdeflate.h)
if(CMAKE_C_COMPILER_ID MATCHES Clang)
  # Zig switches 512-bit vectors off for the whole file, and a function cannot switch them on again.
  target_compile_definitions(deflate PRIVATE
    LIBDEFLATE_ASSEMBLER_DOES_NOT_SUPPORT_AVX512VNNI LIBDEFLATE_ASSEMBLER_DOES_NOT_SUPPORT_VPCLMULQDQ)
endif()

library(zstd libzstd GLOBS lib/common/*.c lib/compress/*.c lib/decompress/*.c lib/decompress/*.S
  HEADERS lib/zstd.h lib/zstd_errors.h DEFINES ZSTD_TRACE=0 ZSTDLIB_VISIBLE= ZSTDERRORLIB_VISIBLE=)

include(bzip2.cmake)
include(lzma.cmake)
# Windows has its own cryptography.
if(NOT WIN32)
  include(crypto.cmake)
endif()
