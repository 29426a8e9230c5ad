# liblzma without its threads, and with fixed answers in place of its feature tests.

set(features HAVE_STDBOOL_H HAVE_STDINT_H HAVE_INTTYPES_H HAVE__BOOL HAVE_VISIBILITY=0 HAVE_FUNC_ATTRIBUTE_CONSTRUCTOR
  HAVE___BUILTIN_BSWAPXX HAVE___BUILTIN_ASSUME_ALIGNED TUKLIB_FAST_UNALIGNED_ACCESS TUKLIB_SYMBOL_PREFIX=lzma_
  HAVE_ENCODERS HAVE_DECODERS HAVE_LZIP_DECODER HAVE_CHECK_CRC32 HAVE_CHECK_CRC64 HAVE_CHECK_SHA256
  HAVE_MF_HC3 HAVE_MF_HC4 HAVE_MF_BT2 HAVE_MF_BT3 HAVE_MF_BT4 LZMA_API_STATIC)
foreach(filter LZMA1 LZMA2 DELTA X86 ARM ARM64 ARMTHUMB POWERPC IA64 SPARC RISCV)
  list(APPEND features HAVE_ENCODER_${filter} HAVE_DECODER_${filter})
endforeach()

# The processor's CRC instructions, and the way to ask for them.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  list(APPEND features HAVE_IMMINTRIN_H HAVE__MM_MOVEMASK_EPI8 HAVE_CPUID_H HAVE_USABLE_CLMUL)
else()
  list(APPEND features HAVE_ARM64_CRC32 $<$<PLATFORM_ID:Linux>:HAVE_GETAUXVAL> $<$<PLATFORM_ID:Darwin>:HAVE_SYSCTLBYNAME>)
endif()

library(lzma xz-utils/src/liblzma DEFINES ${features} HEADERS api/lzma.h
  INCLUDES api common check lz rangecoder lzma delta simple ../common
  GLOBS common/*.c check/*.c lz/*.c lzma/*.c rangecoder/*.c delta/*.c simple/*.c
  EXCEPT "(_mt|_small|gen|/outqueue|/hardware_[a-z]+)\\.c$")
install(DIRECTORY ${SOURCES}/xz-utils/src/liblzma/api/lzma DESTINATION include)
