// Debian's static libbz2 refers to the standard streams as a program does, which a shared library cannot.
// The linker points those references at these hidden copies instead: see cmake/libraries.cmake.

#if ZIPWRIGHT_WITH_BZIP2 && defined(__linux__) && !defined(ZIPWRIGHT_PINNED_LIBRARIES)

#include <cstdio>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names.
extern "C" {
extern FILE* __real_stdin;
extern FILE* __real_stdout;
extern FILE* __real_stderr;
FILE* __wrap_stdin = __real_stdin;
FILE* __wrap_stdout = __real_stdout;
FILE* __wrap_stderr = __real_stderr;
}
// NOLINTEND(bugprone-reserved-identifier)

#endif
