cmake_minimum_required(VERSION 3.18)
project(zipwright CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(MSVC)
  add_compile_options(/W3 /EHsc /utf-8)
else()
  add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -ffunction-sections -fdata-sections)
endif()

include(cmake/libraries.cmake)

option(ZIPWRIGHT_JOIN_FOLDERS "Compile each folder as one unit, for checking" OFF)
option(ZIPWRIGHT_FUZZ "Build the libFuzzer programs, under ASan and UBSan" OFF)
set(ZIPWRIGHT_SANITIZE "" CACHE STRING "Build under these sanitizers, as -fsanitize= names them")
if(ZIPWRIGHT_FUZZ)
  set(ZIPWRIGHT_SANITIZE fuzzer-no-link,address,undefined)
endif()
if(ZIPWRIGHT_SANITIZE)
  set(ZIPWRIGHT_JOIN_FOLDERS ON)
  include(cmake/sanitize.cmake)
endif()
if(ZIPWRIGHT_FUZZ)
  include(cmake/fuzz.cmake)
endif()

# Reading the standard headers is much of what a build costs, and most of what clang-tidy does. So they are
# precompiled, or else each folder is one unit, whose anonymous namespaces must then share no name.
function(add_folder target folder)
  file(GLOB sources CONFIGURE_DEPENDS native/${folder}/*.cc native/${folder}/${platform}/*.cc)
  target_sources(${target} PRIVATE ${sources})
  string(MAKE_C_IDENTIFIER ${folder} group)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${ZIPWRIGHT_JOIN_FOLDERS} UNITY_BUILD_MODE GROUP)
  if(NOT ZIPWRIGHT_JOIN_FOLDERS)
    target_precompile_headers(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:${PROJECT_SOURCE_DIR}/cmake/standard_headers.h>)
  endif()
endfunction()

if(WIN32)
  set(platform win32)
  add_compile_definitions(_WIN32_WINNT=0x0A00 WIN32_LEAN_AND_MEAN NOMINMAX UNICODE)
else()
  set(platform posix)
endif()

# Everything below the binding. A folder's posix/ or win32/ holds what differs between platforms.
add_library(zipwright_core STATIC)
foreach(layer base os codec codec/deflate codec/gzip codec/bzip2 codec/lzw codec/lzma codec/ppmd codec/delta
              codec/zstd codec/legacy crypto extract zip tar jobs)
  add_folder(zipwright_core ${layer})
endforeach()
target_include_directories(zipwright_core PUBLIC native)
target_link_libraries(zipwright_core PUBLIC zipwright_libraries)

if((WIN32 OR CMAKE_SYSTEM_NAME STREQUAL "Linux") AND NOT ZIPWRIGHT_SANITIZE)
  include(cmake/stub.cmake)
endif()

if(CMAKE_JS_INC)
  include(cmake/addon.cmake)
endif()
