# How a prebuild differs from a build with the system's compiler and libraries.

# Quicker to build, and lets the compiler inline across the files of a folder.
set(ZIPWRIGHT_JOIN_FOLDERS ON)
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-ffile-prefix-map=${PROJECT_SOURCE_DIR}=.>)

# Knowing the libraries' exact versions, the sources may use their private functions.
add_compile_definitions(ZIPWRIGHT_PINNED_LIBRARIES)
link_static_library(DIVSUFSORT divsufsort.h libdivsufsort-dev divsufsort)

# musl's stub runs on any Linux, and the x64 one on any Windows.
if(NOT ZIPWRIGHT_TARGET MATCHES "musl|win32-x64")
  set(with_stub OFF)
endif()

if(APPLE)
  add_compile_options(-Werror=unguarded-availability-new)
  set(CMAKE_CXX_CREATE_SHARED_LIBRARY
    "${CMAKE_CURRENT_LIST_DIR}/link-macos.sh ${CMAKE_SYSTEM_PROCESSOR} <CMAKE_CXX_COMPILER> <TARGET> <OBJECTS> <LINK_LIBRARIES>")
endif()
