// Preloaded into a child process, this makes the addon's calls to the system fail. Node's own calls pass.
// A test sets a fault by asking whether "/zipwright-fault/<kind> <nth call> <errno> <lasting>" exists. The
// answer says whether the fault before it struck.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

enum { kPageSize = 4096 };

static _Atomic uintptr_t addonStart, addonEnd;
static char kind[16];
static int failure, lasting;
static atomic_int callsLeft;
static atomic_bool armed, struck;

#define NEXT(name)                                \
  ({                                              \
    static void* _Atomic next;                    \
    if (!next) next = dlsym(RTLD_NEXT, #name);    \
    (__typeof__(&name))(void*)next;               \
  })
#define STRIKES(group) strikes(group, (uintptr_t)__builtin_return_address(0))

static int findAddon(struct dl_phdr_info* library, size_t size, void* unused) {
  if (!strstr(library->dlpi_name, "/zipwright.") || !strstr(library->dlpi_name, ".node")) return 0;
  addonStart = library->dlpi_addr;
  for (int i = 0; i < library->dlpi_phnum; ++i) {
    const ElfW(Phdr)* segment = &library->dlpi_phdr[i];
    if (segment->p_type == PT_LOAD) addonEnd = addonStart + segment->p_vaddr + segment->p_memsz;
  }
  return 1;
}

static bool isKind(const char* name) { return strcmp(kind, name) == 0; }

// "kill" strikes before any call on a file, and "tear" in the middle of a write.
static bool strikes(const char* group, uintptr_t caller) {
  if (!armed || caller < addonStart || caller >= addonEnd) return false;
  const bool kills = isKind("kill") && strcmp(group, "memory") != 0 && strcmp(group, "read") != 0;
  if (!kills && !isKind(group)) return false;
  const int left = --callsLeft;
  if (left > 0 || (left < 0 && !lasting)) return false;
  if (kills) raise(SIGKILL);
  struck = true;
  errno = failure;
  return true;
}

int access(const char* path, int mode) {
  if (strncmp(path, "/zipwright-fault/", 17) != 0) return NEXT(access)(path, mode);
  int nth = 0;
  armed = false;
  const bool didStrike = atomic_exchange(&struck, false);
  if (sscanf(path + 17, "%15s %d %d %d", kind, &nth, &failure, &lasting) == 4) {
    dl_iterate_phdr(findAddon, NULL);
    callsLeft = nth;
    armed = true;
  }
  errno = ENOENT;
  return didStrike ? 0 : -1;
}

int open(const char* path, int flags, mode_t mode) {
  return STRIKES("open") ? -1 : NEXT(open)(path, flags, mode);
}
int openat(int folder, const char* path, int flags, mode_t mode) {
  return STRIKES("open") ? -1 : NEXT(openat)(folder, path, flags, mode);
}
ssize_t read(int fd, void* out, size_t size) { return STRIKES("read") ? -1 : NEXT(read)(fd, out, size); }
ssize_t pread(int fd, void* out, size_t size, off_t at) {
  return STRIKES("read") ? -1 : NEXT(pread)(fd, out, size, at);
}
ssize_t write(int fd, const void* bytes, size_t size) {
  return STRIKES("write") ? -1 : NEXT(write)(fd, bytes, size);
}
ssize_t pwrite(int fd, const void* bytes, size_t size, off_t at) {
  // The kernel looks for a fatal signal between pages.
  const size_t firstPart = kPageSize - at % kPageSize;
  if (firstPart < size && STRIKES("tear")) {
    NEXT(pwrite)(fd, bytes, firstPart, at);
    raise(SIGKILL);
  }
  return STRIKES("write") ? -1 : NEXT(pwrite)(fd, bytes, size, at);
}
int mkdirat(int folder, const char* name, mode_t mode) {
  return STRIKES("write") ? -1 : NEXT(mkdirat)(folder, name, mode);
}
int flock(int fd, int operation) { return STRIKES("lock") ? -1 : NEXT(flock)(fd, operation); }
int linkat(int folder, const char* name, int toFolder, const char* toName, int flags) {
  return STRIKES("link") ? -1 : NEXT(linkat)(folder, name, toFolder, toName, flags);
}
int symlinkat(const char* target, int folder, const char* name) {
  return STRIKES("link") ? -1 : NEXT(symlinkat)(target, folder, name);
}
// Really syncing would only slow the tests.
int fsync(int fd) { return STRIKES("commit") ? -1 : 0; }
int ftruncate(int fd, off_t size) { return STRIKES("commit") ? -1 : NEXT(ftruncate)(fd, size); }
int renameat(int folder, const char* name, int toFolder, const char* toName) {
  return STRIKES("commit") ? -1 : NEXT(renameat)(folder, name, toFolder, toName);
}

// With FAKE_CGROUPS set, the addon reads what the kernel says of control groups from below that folder.
FILE* fopen(const char* path, const char* mode) {
  const char* root = getenv("FAKE_CGROUPS");
  if (!root || !strstr(path, "/cgroup")) return NEXT(fopen)(path, mode);
  char moved[kPageSize];
  snprintf(moved, sizeof moved, "%s%s", root, path);
  return NEXT(fopen)(moved, mode);
}

void* malloc(size_t size) { return STRIKES("memory") ? NULL : NEXT(malloc)(size); }
void* calloc(size_t count, size_t size) { return STRIKES("memory") ? NULL : NEXT(calloc)(count, size); }
void* realloc(void* block, size_t size) { return STRIKES("memory") ? NULL : NEXT(realloc)(block, size); }
// musl turns its own off when only malloc is replaced.
void* aligned_alloc(size_t alignment, size_t size) { return NEXT(aligned_alloc)(alignment, size); }

// operator new and std::__throw_bad_alloc.
void _ZSt17__throw_bad_allocv(void);
void* _Znwm(size_t size) {
  if (STRIKES("memory")) NEXT(_ZSt17__throw_bad_allocv)();
  return NEXT(_Znwm)(size);
}
