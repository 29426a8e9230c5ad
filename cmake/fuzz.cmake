# A libFuzzer program, fuzz_<name>, for each fuzz/<name>.cc. The target `fuzzers` is all of them.
#
# Only with ZIPWRIGHT_FUZZ does the core report its coverage, which fuzzing needs. Any other build under ASan can
# still link and start them, which is how CI checks them without compiling the core once more.

if(ZIPWRIGHT_FUZZ)
  # clang blames us for a deprecated call inside libstdc++ 12's stable_sort.
  add_compile_options(-O1 -Wno-deprecated-declarations)
endif()

# Only a shared library can link it, so it must not come along with the rest of its folder.
set_source_files_properties(native/codec/posix/bzip2_stdio.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB fuzz_support_sources CONFIGURE_DEPENDS fuzz/support/*.cc)
add_library(fuzz_support STATIC EXCLUDE_FROM_ALL ${fuzz_support_sources})
target_compile_options(fuzz_support PUBLIC -fsanitize=fuzzer-no-link)
target_link_options(fuzz_support INTERFACE -fsanitize=fuzzer)
target_link_libraries(fuzz_support PUBLIC zipwright_core)

add_custom_target(fuzzers)
file(GLOB fuzz_sources CONFIGURE_DEPENDS fuzz/*.cc)
foreach(source ${fuzz_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_support)
  add_dependencies(fuzzers fuzz_${name})
endforeach()
