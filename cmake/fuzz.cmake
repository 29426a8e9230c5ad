# A libFuzzer program, fuzz_<name>, for each fuzz/<name>.cc. Included before the core is defined, so
# that the core is instrumented too.

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "Fuzzing needs clang: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

add_compile_options(-O2 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
add_link_options(-fsanitize=fuzzer,address,undefined)

file(GLOB fuzz_support_sources CONFIGURE_DEPENDS fuzz/support/*.cc)
add_library(fuzz_support STATIC ${fuzz_support_sources})
target_link_libraries(fuzz_support PUBLIC zipwright_core)

file(GLOB fuzz_sources CONFIGURE_DEPENDS fuzz/*.cc)
foreach(source ${fuzz_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_support)
endforeach()
