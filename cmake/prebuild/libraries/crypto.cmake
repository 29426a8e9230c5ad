# Of OpenSSL's libcrypto, only AES, GCM, SHA-1 and SHA-256, with their assembly. Its EVP interface would bring
# four megabytes of other algorithms into each addon.

set(openssl ${SOURCES}/openssl)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set(flavour $<IF:$<PLATFORM_ID:Darwin>,macosx,elf>)
  set(detection cpuid.c ctype.c)
  set(assembly x86_64cpuid aes/asm/aesni-x86_64 aes/asm/vpaes-x86_64 modes/asm/ghash-x86_64 sha/asm/sha1-x86_64
    sha/asm/sha256-x86_64)
  set(features GHASH_ASM OPENSSL_IA32_SSE2)
else()
  set(flavour $<IF:$<PLATFORM_ID:Darwin>,ios64,linux64>)
  set(detection armcap.c)
  set(assembly arm64cpuid aes/asm/aesv8-armx aes/asm/vpaes-armv8 modes/asm/ghashv8-armx sha/asm/sha1-armv8
    sha/asm/sha256-armv8)
endif()

library(crypto openssl/crypto INCLUDES . .. ../include
  GLOBS ${detection} aes/aes_core.c modes/cbc128.c modes/gcm128.c sha/sha1dgst.c sha/sha256.c
  DEFINES OPENSSL_BUILDING_OPENSSL OPENSSL_CPUID_OBJ OPENSSL_PIC SHA1_ASM SHA256_ASM ${features})

if(ZIPWRIGHT_TARGET STREQUAL linux-arm64-musl)
  # OpenSSL knows only that glibc can name the processor's features. Otherwise it tries them and catches SIGILL.
  set_source_files_properties(${openssl}/crypto/armcap.c PROPERTIES
    COMPILE_OPTIONS "-DOSSL_IMPLEMENT_GETAUXVAL;--include=sys/auxv.h")
endif()

# A Perl script writes each file. It asks the compiler which instructions it may use, and one script writes
# SHA-512 or SHA-256 by the name of its output.
foreach(file ${assembly})
  get_filename_component(name ${file} NAME)
  string(REPLACE sha256 sha512 script ${openssl}/crypto/${file}.pl)
  add_custom_command(OUTPUT ${name}.S DEPENDS ${script}
    COMMAND ${CMAKE_COMMAND} -E env CC=${CMAKE_C_COMPILER} perl ${script} ${flavour} ${name}.S)
  target_sources(crypto PRIVATE ${name}.S)
endforeach()

install(DIRECTORY ${openssl}/include/openssl DESTINATION include FILES_MATCHING PATTERN *.h)
install(FILES ${openssl}/include/crypto/aes_platform.h ${openssl}/include/crypto/modes.h ${openssl}/crypto/arm_arch.h
  DESTINATION include/openssl-internal)
