#pragma once

// What the POSIX files share.

#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <string>

#include "os/file.h"

namespace zipwright::os {

// "cannot <action>: <errno's text>".
[[noreturn]] void failCall(const char* action, const std::string& path, int number = errno);

// A NUL would silently shorten the path.
const char* checkedPath(const std::string& path);

template <typename Call>
auto retrying(Call call) {
  for (;;) {
    const auto result = call();
    if (result >= 0 || errno != EINTR) return result;
  }
}

inline int descriptor(const Handle& handle) { return static_cast<int>(handle.get()); }

FileInfo toFileInfo(const struct stat& status);

// For utimensat: this modification time, and the access time left alone.
std::array<timespec, 2> modifiedTimes(int64_t modifiedMs, uint32_t extraNanoseconds);

// Throws unless the call succeeded or the file system keeps no such attribute for us.
void checkAttributeCall(int result, const char* action, const std::string& path);

}  // namespace zipwright::os
