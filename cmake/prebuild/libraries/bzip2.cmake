# libbz2, less its block sort: native/codec/bzip2/block_sort.cc takes that name, and sorts with libdivsufsort.

library(bz2 bzip2 GLOBS blocksort.c bzlib.c compress.c crctable.c decompress.c huffman.c randtable.c
  HEADERS bzlib.h bzlib_private.h)
target_compile_options(bz2 PRIVATE -O3)
set_source_files_properties(${SOURCES}/bzip2/blocksort.c PROPERTIES COMPILE_DEFINITIONS BZ2_blockSort=BZ2_ownBlockSort)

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
