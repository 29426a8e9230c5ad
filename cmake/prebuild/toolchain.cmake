# The compilers for the prebuild that ZIPWRIGHT_TARGET names. scripts/release/prebuild.sh installs them in build/.

list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES ZIPWRIGHT_TARGET)
get_filename_component(tools ${CMAKE_CURRENT_LIST_DIR}/../../build ABSOLUTE)

if(ZIPWRIGHT_TARGET MATCHES arm64)
  set(CMAKE_SYSTEM_PROCESSOR aarch64)
else()
  set(CMAKE_SYSTEM_PROCESSOR x86_64)
endif()

if(ZIPWRIGHT_TARGET MATCHES darwin)
  set(CMAKE_SYSTEM_NAME Darwin)
  set(zig_system macos.11.0)
elseif(ZIPWRIGHT_TARGET MATCHES win32)
  set(CMAKE_SYSTEM_NAME Windows)
  set(zig_system windows-gnu)
elseif(ZIPWRIGHT_TARGET MATCHES musl)
  set(CMAKE_SYSTEM_NAME Linux)
  set(zig_system linux-musl)
else()
  set(CMAKE_SYSTEM_NAME Linux)
  set(zig_system linux-gnu.2.28)
endif()

set(CMAKE_FIND_ROOT_PATH ${tools}/prebuild/${ZIPWRIGHT_TARGET}/installed)
set(CMAKE_PREFIX_PATH /)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_SKIP_RPATH ON)

# GCC makes quicker code of our deflate than Clang does, so it builds the prebuild that most servers use.
if(ZIPWRIGHT_TARGET STREQUAL linux-x64-glibc)
  set(CMAKE_C_COMPILER ${tools}/conda-gcc/bin/x86_64-conda-linux-gnu-gcc)
  set(CMAKE_CXX_COMPILER ${tools}/conda-gcc/bin/x86_64-conda-linux-gnu-g++)
  # conda-forge's own specs add an RPATH to its folder.
  set(specs ${tools}/prebuild/gcc.specs)
  execute_process(COMMAND ${CMAKE_C_COMPILER} -dumpspecs OUTPUT_FILE ${specs})
  set(CMAKE_SHARED_LINKER_FLAGS_INIT "-specs=${specs} -static-libstdc++ -static-libgcc -s -Wl,-z,noexecstack")
  return()
endif()

# CMake wants each tool to be one program, and Zig's are its subcommands.
function(zig_tool variable subcommand)
  set(script ${tools}/prebuild/${ZIPWRIGHT_TARGET}/bin/zig-${subcommand})
  list(JOIN ARGN " " flags)
  file(CONFIGURE OUTPUT ${script} @ONLY CONTENT [[
#!/bin/sh
export ZIG_GLOBAL_CACHE_DIR='@tools@/prebuild/zig-cache' ZIG_LOCAL_CACHE_DIR='@tools@/prebuild/zig-cache'
exec '@tools@/conda-zig/bin/zig' @subcommand@ @flags@ "$@"
]])
  file(CHMOD ${script} PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  set(${variable} ${script} CACHE FILEPATH "")
endfunction()

# Zig builds its runtime libraries again for each way of optimising and stripping, so CMake's checks get ours.
set(zig_flags -target ${CMAKE_SYSTEM_PROCESSOR}-${zig_system} -O2 -g0 -s -fno-sanitize=undefined)
zig_tool(CMAKE_C_COMPILER cc ${zig_flags})
zig_tool(CMAKE_CXX_COMPILER c++ ${zig_flags})
zig_tool(CMAKE_AR ar)
zig_tool(CMAKE_RANLIB ranlib)
zig_tool(CMAKE_RC_COMPILER rc)
set(CMAKE_INSTALL_NAME_TOOL true CACHE FILEPATH "")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
# To link a program, Zig would first build runtime libraries that the addon has no use for.
set(CMAKE_C_COMPILER_ID_TEST_FLAGS_FIRST -c CACHE STRING "")
set(CMAKE_CXX_COMPILER_ID_TEST_FLAGS_FIRST -c CACHE STRING "")
