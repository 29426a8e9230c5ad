// The musl binaries are linked from objects and static libraries that were compiled for glibc: see
// cmake/musl.cmake. These are the few things that those ask for and musl lacks.

#include <dlfcn.h>
#include <link.h>
#include <pthread.h>
#include <sys/select.h>

#include <cerrno>
#include <chrono>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>

namespace {

std::chrono::nanoseconds lengthOf(const timespec& time) {
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

std::chrono::nanoseconds now(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return lengthOf(time);
}

struct UnwindSearch {
  uintptr_t address;
  void* table;
};

int findUnwindTable(dl_phdr_info* object, size_t /*size*/, void* data) {
  auto& search = *static_cast<UnwindSearch*>(data);
  bool holdsAddress = false;
  uintptr_t table = 0;
  for (int i = 0; i < object->dlpi_phnum; ++i) {
    const auto& segment = object->dlpi_phdr[i];
    const uintptr_t start = object->dlpi_addr + segment.p_vaddr;
    if (segment.p_type == PT_LOAD && search.address - start < segment.p_memsz) holdsAddress = true;
    if (segment.p_type == PT_GNU_EH_FRAME) table = start;
  }
  if (holdsAddress) search.table = reinterpret_cast<void*>(table);
  return holdsAddress ? 1 : 0;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name): glibc's
// names.
extern "C" {

// libstdc++ skips atomic operations while this is set.
char __libc_single_threaded = 0;

// How libgcc finds the frames that an exception passes through. It reads no other field.
int _dl_find_object(void* address, dl_find_object* result) noexcept {
  UnwindSearch search{reinterpret_cast<uintptr_t>(address), nullptr};
  if (dl_iterate_phdr(findUnwindTable, &search) == 0) return -1;
  *result = {};
  result->dlfo_eh_frame = search.table;
  return 0;
}

// libstdc++ checks its own clock afterwards, so a wall clock that is set forward only wakes it early.
int pthread_cond_clockwait(pthread_cond_t* condition, pthread_mutex_t* mutex, clockid_t clock,
                           const timespec* deadline) {
  const auto wall = now(CLOCK_REALTIME) + (lengthOf(*deadline) - now(clock));
  const timespec wallDeadline{wall / std::chrono::seconds(1), (wall % std::chrono::seconds(1)).count()};
  return pthread_cond_timedwait(condition, mutex, &wallDeadline);
}

// musl 1.2.4 dropped the name.
FILE* fopen64(const char* path, const char* mode) { return std::fopen(path, mode); }

int __vfprintf_chk(FILE* file, int /*level*/, const char* format, va_list arguments) {
  return std::vfprintf(file, format, arguments);
}

int __fprintf_chk(FILE* file, int /*level*/, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int count = std::vfprintf(file, format, arguments);
  va_end(arguments);
  return count;
}

void* __memcpy_chk(void* to, const void* from, size_t size, size_t room) noexcept {
  if (size > room) std::abort();
  return __builtin_memcpy(to, from, size);
}

void* __memset_chk(void* to, int value, size_t size, size_t room) noexcept {
  if (size > room) std::abort();
  return __builtin_memset(to, value, size);
}

long __fdelt_chk(long descriptor) {
  if (descriptor < 0 || descriptor >= FD_SETSIZE) std::abort();
  return descriptor / NFDBITS;
}

// For libcrypto's asynchronous jobs, which we never start.
int getcontext(void* /*context*/) {
  errno = ENOSYS;
  return -1;
}
int setcontext(void* context) { return getcontext(context); }
void makecontext(void* /*context*/, void (* /*function*/)(), int /*count*/, ...) { std::abort(); }

}  // extern "C"
// NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
