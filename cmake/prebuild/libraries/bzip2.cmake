# libbz2, less its two slowest steps. native/codec/bzip2/ has quicker ones that give the same bytes: block_sort.cc,
# on libdivsufsort, and move_to_front.cc.

library(bz2 bzip2 GLOBS blocksort.c bzlib.c crctable.c decompress.c huffman.c randtable.c
  HEADERS bzlib.h bzlib_private.h INCLUDES .)
target_compile_options(bz2 PRIVATE -O3)
set_source_files_properties(${SOURCES}/bzip2/blocksort.c PROPERTIES COMPILE_DEFINITIONS BZ2_blockSort=BZ2_ownBlockSort)
file(READ ${SOURCES}/bzip2/compress.c source)
string(REPLACE "generateMTFValues ( s );" "void BZ2_moveToFront ( EState* ); makeMaps_e ( s ); BZ2_moveToFront ( s );"
  source "${source}")
file(CONFIGURE OUTPUT compress.c CONTENT "@source@" @ONLY)
target_sources(bz2 PRIVATE ${CMAKE_BINARY_DIR}/compress.c)

foreach(header INTTYPES STDDEF STDINT STDLIB STRING)
  set(HAVE_${header}_H ON)
endforeach()
set(PROJECT_VERSION_FULL 2.0.1)
set(INLINE inline)
set(INCFILE "#include <inttypes.h>")
set(SAUCHAR_TYPE uint8_t)
set(SAINT32_TYPE int32_t)
set(SAINDEX_TYPE int32_t)
set(SAINT_PRId PRId32)
set(SAINDEX_PRId PRId32)
configure_file(${SOURCES}/libdivsufsort/include/config.h.cmake divsufsort/config.h)
configure_file(${SOURCES}/libdivsufsort/include/divsufsort.h.cmake divsufsort/divsufsort.h @ONLY)

library(divsufsort libdivsufsort GLOBS lib/*sort.c INCLUDES include DEFINES HAVE_CONFIG_H)
target_compile_options(divsufsort PRIVATE -O3)
target_include_directories(divsufsort PRIVATE ${CMAKE_BINARY_DIR}/divsufsort)
install(FILES ${CMAKE_BINARY_DIR}/divsufsort/divsufsort.h DESTINATION include)
