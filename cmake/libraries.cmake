# The C libraries, linked statically: the system's packages, or for a prebuild the pinned ones.
# They gather in zipwright_libraries.

add_library(zipwright_libraries INTERFACE)

function(link_static_library label header debian_package)
  find_path(${label}_INCLUDE_DIR ${header})
  if(NOT MSVC)
    set(CMAKE_FIND_LIBRARY_SUFFIXES .a)
  endif()
  find_library(${label}_LIBRARY NAMES ${ARGN})
  if(NOT ${label}_INCLUDE_DIR OR NOT ${label}_LIBRARY)
    message(FATAL_ERROR "The static ${label} library is missing. On Debian or Ubuntu: apt-get install ${debian_package}")
  endif()
  target_include_directories(zipwright_libraries SYSTEM INTERFACE ${${label}_INCLUDE_DIR})
  target_link_libraries(zipwright_libraries INTERFACE ${${label}_LIBRARY})
endfunction()

# On unless switched off by name, so that a slow or partial build never happens by accident.
function(link_switchable_library label header debian_package)
  option(ZIPWRIGHT_WITH_${label} "Link ${label}" ON)
  target_compile_definitions(zipwright_libraries INTERFACE ZIPWRIGHT_WITH_${label}=$<BOOL:${ZIPWRIGHT_WITH_${label}}>)
  if(ZIPWRIGHT_WITH_${label})
    link_static_library(${label} ${header} ${debian_package} ${ARGN})
  endif()
endfunction()

# First, because Debian 13's libcrypto.a calls zlib and zstd.
if(WIN32)
  target_link_libraries(zipwright_libraries INTERFACE bcrypt ntdll)
  # Otherwise lzma.h declares its functions as a DLL's.
  target_compile_definitions(zipwright_libraries INTERFACE LZMA_API_STATIC=)
else()
  link_static_library(CRYPTO openssl/evp.h libssl-dev crypto)
endif()

link_static_library(ZLIB zlib.h zlib1g-dev z zlib zs)
link_switchable_library(LIBDEFLATE libdeflate.h libdeflate-dev deflate deflatestatic)
link_switchable_library(BZIP2 bzlib.h libbz2-dev bz2)
link_switchable_library(LZMA lzma.h liblzma-dev lzma)
link_switchable_library(ZSTD zstd.h libzstd-dev zstd zstd_static)

# Debian's libbz2.a fits a shared library but for its references to the standard streams, which go to
# native/codec/posix/bzip2_stdio.cc instead.
if(ZIPWRIGHT_WITH_BZIP2 AND CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT ZIPWRIGHT_TARGET)
  foreach(flag --wrap=stdin --wrap=stdout --wrap=stderr --undefined=__wrap_stderr)
    target_link_options(zipwright_libraries INTERFACE
      $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,SHARED_LIBRARY>:LINKER:${flag}>)
  endforeach()
endif()

find_package(Threads REQUIRED)
target_link_libraries(zipwright_libraries INTERFACE Threads::Threads ${CMAKE_DL_LIBS})
