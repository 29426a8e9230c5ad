#include "os/descriptor_path.h"

#include <fcntl.h>
#include <unistd.h>

#include <charconv>
#include <climits>

#include "os/posix/calls.h"

namespace zipwright::os {
namespace {

bool listsOwnDescriptors(const std::string& folder) {
  std::array<char, PATH_MAX> resolved{};
  if (realpath(folder.c_str(), resolved.data()) == nullptr) return false;
  const std::string_view real = resolved.data();
  return real == "/dev/fd" ||
         (real.starts_with("/proc/" + std::to_string(getpid()) + "/") && real.ends_with("/fd"));
}

std::optional<int> numberNamedBy(std::string path) {
  constexpr int kMostLinks = 40;
  for (int followed = 0; followed < kMostLinks; ++followed) {
    const std::string folder = path.substr(0, path.rfind('/') + 1);
    const char* end = path.data() + path.size();
    int number = 0;
    const auto parsed = std::from_chars(path.data() + folder.size(), end, number);
    if (parsed.ec == std::errc() && parsed.ptr == end && listsOwnDescriptors(folder)) return number;
    std::array<char, PATH_MAX> target{};
    const ssize_t length = readlink(checkedPath(path), target.data(), target.size());
    if (length <= 0) break;
    path = (target[0] == '/' ? "" : folder) + std::string(target.data(), static_cast<size_t>(length));
  }
  return std::nullopt;
}

}  // namespace

std::optional<File> descriptorNamedBy(const std::string& path) {
  const std::optional<int> number = numberNamedBy(path);
  struct stat status{};
  // A pipe or a terminal is better opened anew: that can be done without blocking, so a wait can be
  // cancelled.
  if (!number || fstat(*number, &status) != 0 || !(S_ISREG(status.st_mode) || S_ISSOCK(status.st_mode)))
    return std::nullopt;
  Handle copy(fcntl(*number, F_DUPFD_CLOEXEC, 0));
  if (copy.get() == Handle::kNone) failCall("open the file", path);
  return File(std::move(copy), path);
}

}  // namespace zipwright::os
