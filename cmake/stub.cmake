# The self-extractor's stub, zipwright-sfx. Every self-extractor carries it, so it is kept small.

# The linker takes a program's own objects before the core's. This shorter table of codecs, and on Linux
# sfx/posix/aes.cc and pin_library.cc, therefore keep the rest out. What they replace must be objects of its own.
set_source_files_properties(native/codec/codec.cc native/crypto/posix/aes_evp.cc native/os/posix/pin_library.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_executable(zipwright-sfx WIN32 native/codec/codec.cc)
add_folder(zipwright-sfx sfx)
target_compile_definitions(zipwright-sfx PRIVATE ZIPWRIGHT_EXTRACT_ONLY)
target_link_libraries(zipwright-sfx PRIVATE zipwright_core)
set_target_properties(zipwright-sfx PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/$<CONFIG>)

if(WIN32)
  enable_language(RC)
  target_sources(zipwright-sfx PRIVATE native/sfx/win32/resources.rc)
  set_source_files_properties(native/sfx/win32/resources.rc PROPERTIES
    OBJECT_DEPENDS ${PROJECT_SOURCE_DIR}/native/sfx/win32/stub.manifest)
  target_include_directories(zipwright-sfx PRIVATE native/sfx/win32)
  target_link_libraries(zipwright-sfx PRIVATE comctl32 ole32 shell32)
endif()

if(MSVC)
  target_link_options(zipwright-sfx PRIVATE /MANIFEST:NO)
  return()
endif()

target_compile_options(zipwright-sfx PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-Os>)
target_link_options(zipwright-sfx PRIVATE LINKER:--gc-sections $<$<CONFIG:Release>:-s>)
if(MINGW)
  target_link_options(zipwright-sfx PRIVATE -static)
  return()
endif()

# With musl inside, the stub runs on any Linux.
execute_process(COMMAND ${CMAKE_CXX_COMPILER} -dumpmachine OUTPUT_VARIABLE target_triple ERROR_QUIET)
if(target_triple MATCHES "musl" OR ZIPWRIGHT_TARGET MATCHES "musl")
  target_link_options(zipwright-sfx PRIVATE -static)
  return()
endif()

# Otherwise the C library stays shared: glibc's licence would otherwise bind everyone who ships a self-extractor.
include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_LINK_OPTIONS -static-libstdc++)
check_cxx_source_compiles("int main() { delete new int; }" ZIPWRIGHT_HAS_STATIC_LIBSTDCXX)
unset(CMAKE_REQUIRED_LINK_OPTIONS)
if(ZIPWRIGHT_HAS_STATIC_LIBSTDCXX AND NOT ZIPWRIGHT_SANITIZE)
  target_link_options(zipwright-sfx PRIVATE -static-libstdc++)
endif()
