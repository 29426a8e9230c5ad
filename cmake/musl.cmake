# Links the objects of an x64 glibc build a second time, against Debian's musl, into musl/. The two C libraries
# agree on the types that we use, and native/musl/ adds the calls that musl lacks. They do not agree on how
# std::recursive_mutex starts out, so that must stay unused. A build on Alpine itself needs none of this.

set(musl_folder /usr/lib/x86_64-linux-musl)
if(NOT EXISTS ${musl_folder}/libc.a)
  message(FATAL_ERROR "musl is missing. On Debian or Ubuntu: apt-get install musl-dev")
endif()

add_library(zipwright_glibc_calls OBJECT native/musl/glibc_calls.cc)
# Otherwise the checked calls would call themselves.
target_compile_options(zipwright_glibc_calls PRIVATE -U_FORTIFY_SOURCE)

function(link_against_musl target original)
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:${original}>)
  add_dependencies(${target} ${original})
  target_link_libraries(${target} PRIVATE zipwright_glibc_calls zipwright_core)
  target_link_options(${target} PRIVATE -B${musl_folder} -L${musl_folder} ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${original} LINKER_LANGUAGE CXX
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/musl RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/musl)
endfunction()

add_library(zipwright-musl SHARED)
set_target_properties(zipwright-musl PROPERTIES PREFIX "" SUFFIX ".node")
link_against_musl(zipwright-musl zipwright -static-libstdc++ -static-libgcc $<TARGET_PROPERTY:zipwright,LINK_OPTIONS>)

# A self-extractor is run on other machines than the one that wrote it. With musl inside, any Linux will do.
add_executable(zipwright-sfx-musl)
link_against_musl(zipwright-sfx-musl zipwright-sfx -static-pie -s LINKER:--gc-sections)
