# Included before any target is defined, so that all of our code is instrumented.

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "Fuzzing and the sanitizers need clang: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

add_compile_options(-gline-tables-only -fno-omit-frame-pointer -fsanitize=${ZIPWRIGHT_SANITIZE} -fno-sanitize-recover=all)
add_link_options(-fsanitize=${ZIPWRIGHT_SANITIZE})
# These catch an index past a span or a vector that still lands inside some allocation.
add_compile_definitions(_GLIBCXX_ASSERTIONS)
