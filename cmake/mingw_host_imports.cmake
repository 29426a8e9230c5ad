# Binds the addon to whichever program loads it. An import library would name node.exe, and so fail in
# Electron or any renamed host. Instead the import slots that the compiler calls through are defined here,
# and filled from the running program when the addon loads.

list(GET CMAKE_JS_INC 0 node_api_headers)
file(STRINGS ${node_api_headers}/../def/node_api.def node_api_functions REGEX "^(napi|node_api)_")
list(TRANSFORM node_api_functions REPLACE ".+" "FARPROC __imp_\\0 = GetProcAddress(host, \"\\0\")")
list(JOIN node_api_functions ";\n" slots)
file(CONFIGURE OUTPUT host_imports.cc @ONLY CONTENT [[
// Made by cmake/mingw_host_imports.cmake.
#include <windows.h>
static const HMODULE host = GetModuleHandleW(nullptr);
extern "C" {
@slots@;
}
]])

target_sources(zipwright PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/host_imports.cc)
target_compile_definitions(zipwright PRIVATE "NAPI_EXTERN=__declspec(dllimport)")
target_link_options(zipwright PRIVATE -static LINKER:--gc-sections)
set_target_properties(zipwright PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/Release)
