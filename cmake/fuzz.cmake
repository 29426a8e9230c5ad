# A libFuzzer program, fuzz_<name>, for each fuzz/<name>.cc.

# clang blames us for a deprecated call inside libstdc++ 12's stable_sort.
add_compile_options(-O1 -Wno-deprecated-declarations)
add_link_options(-fsanitize=fuzzer)

# Only a shared library can link it, so it must not come along with the rest of its folder.
set_source_files_properties(native/codec/posix/bzip2_stdio.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB fuzz_support_sources CONFIGURE_DEPENDS fuzz/support/*.cc)
add_library(fuzz_support STATIC ${fuzz_support_sources})
target_link_libraries(fuzz_support PUBLIC zipwright_core)

file(GLOB fuzz_sources CONFIGURE_DEPENDS fuzz/*.cc)
foreach(source ${fuzz_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_support)
endforeach()
