# The Node-API addon. cmake-js supplies the CMAKE_JS_* variables.

add_library(zipwright SHARED ${CMAKE_JS_SRC})
add_folder(zipwright binding)
set_target_properties(zipwright PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(zipwright SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(zipwright PRIVATE
  NAPI_VERSION=8
  NAPI_CPP_EXCEPTIONS
  # Running out of memory outside a job must not end the process.
  NODE_ADDON_API_CPP_EXCEPTIONS_ALL
  NODE_ADDON_API_DISABLE_DEPRECATED
  # A worker that is being terminated cannot take an exception.
  NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS
  # Electron forbids them.
  NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED)
# An enumerator that ts/seam/ does not describe must fail the build.
target_compile_options(zipwright PRIVATE $<IF:$<BOOL:${MSVC}>,/we4062,-Werror=switch>)
target_link_libraries(zipwright PRIVATE zipwright_core ${CMAKE_JS_LIB})

if(MSVC)
  # For a Node-API addon, cmake-js names node.lib and leaves it to us to make it from a list of functions.
  if(CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
    separate_arguments(librarian_flags WINDOWS_COMMAND "${CMAKE_STATIC_LINKER_FLAGS}")
    execute_process(RESULT_VARIABLE librarian_failure
      COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET} ${librarian_flags})
    if(librarian_failure)
      message(FATAL_ERROR "${CMAKE_AR} could not make node.lib: ${librarian_failure}")
    endif()
  endif()
  # cmake-js has node.exe loaded late, so that a host of another name can stand in.
  target_link_libraries(zipwright PRIVATE delayimp)
elseif(MINGW)
  include(${CMAKE_CURRENT_LIST_DIR}/mingw_host_imports.cmake)
elseif(APPLE)
  target_link_options(zipwright PRIVATE
    LINKER:-dead_strip
    LINKER:-exported_symbol,_napi_register_module_v1
    LINKER:-exported_symbol,_node_api_module_get_api_version_v1)
elseif(UNIX)
  # Zig takes the version script in this spelling alone.
  target_link_options(zipwright PRIVATE LINKER:--gc-sections -Wl,--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map)
endif()
