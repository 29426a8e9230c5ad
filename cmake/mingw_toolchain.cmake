# Cross-compiles for win32-x64 with Debian's mingw-w64. scripts/windows.sh uses it.

set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
# The "posix" flavour is the one with std::thread.
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)
set(CMAKE_FIND_ROOT_PATH /usr/x86_64-w64-mingw32)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)

# Of the codec libraries, Debian has only zlib for this target.
foreach(library LIBDEFLATE BZIP2 LZMA ZSTD)
  option(ZIPWRIGHT_WITH_${library} "Link ${library}" OFF)
endforeach()
