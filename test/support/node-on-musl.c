// What Node's usual binary and Debian's libstdc++ ask of glibc and musl lacks.
// scripts/release/musl.sh runs the tests that way, since no registry that we use has a musl build of Node.

#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <pthread.h>
#include <stdint.h>
#include <sys/random.h>
#include <time.h>

void* __libc_stack_end;
char __libc_single_threaded;

// The host throws no exceptions, and starts none of OpenSSL's asynchronous jobs.
int _dl_find_object(void* address, void* result) { return -1; }
int getcontext(void* context) { return errno = ENOSYS, -1; }
int setcontext(void* context) { return errno = ENOSYS, -1; }
void makecontext(void* context, void (*function)(void), int count, ...) {}

// libgcc_s has these under an old version, which musl does not look at.
unsigned __cpu_model[4];
int __cpu_indicator_init(void) { return 0; }

const char* gnu_get_libc_version(void) { return ""; }
int backtrace(void** frames, int size) { return 0; }
char** backtrace_symbols(void* const* frames, int size) { return NULL; }
int fcntl64(int fd, int command, void* argument) { return fcntl(fd, command, argument); }

int __register_atfork(void (*before)(void), void (*parent)(void), void (*child)(void), void* library) {
  return pthread_atfork(before, parent, child);
}

size_t __strftime_l(char* out, size_t size, const char* format, const struct tm* time, locale_t locale) {
  return strftime_l(out, size, format, time, locale);
}

uint32_t arc4random(void) {
  uint32_t value = 0;
  getrandom(&value, sizeof value, 0);
  return value;
}

// The host's thread-local objects are not destroyed. The addon has its own way.
int __cxa_thread_atexit_impl(void (*destroy)(void*), void* object, void* library) { return 0; }
