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

option(ZIPWRIGHT_FUZZ "Build the libFuzzer programs, under ASan and UBSan" OFF)
if(ZIPWRIGHT_FUZZ)
  include(cmake/fuzz.cmake)
endif()

if(WIN32)
  set(platform win32)
  add_compile_definitions(_WIN32_WINNT=0x0A00 WIN32_LEAN_AND_MEAN NOMINMAX UNICODE)
else()
  set(platform posix)
endif()

# Everything below the binding. A folder's posix/ or win32/ holds what differs between platforms.
set(core_sources)
foreach(layer base os codec crypto extract zip tar jobs)
  file(GLOB layer_sources CONFIGURE_DEPENDS native/${layer}/*.cc native/${layer}/${platform}/*.cc)
  list(APPEND core_sources ${layer_sources})
endforeach()
add_library(zipwright_core STATIC ${core_sources})
target_include_directories(zipwright_core PUBLIC native)
target_link_libraries(zipwright_core PUBLIC zipwright_libraries)

if((WIN32 OR CMAKE_SYSTEM_NAME STREQUAL "Linux") AND NOT ZIPWRIGHT_FUZZ)
  include(cmake/stub.cmake)
endif()

if(CMAKE_JS_INC)
  include(cmake/addon.cmake)
endif()
