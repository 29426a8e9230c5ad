#include "extract/safe_path.h"

#include <algorithm>
#include <chrono>

#include "base/error.h"
#include "os/directory.h"

namespace zipwright::extract {
namespace {

std::vector<std::string_view> resolveDots(std::string_view path, std::string_view separators) {
  std::vector<std::string_view> kept;
  for (const std::string_view component : splitPath(path, separators)) {
    if (component == "..") {
      if (kept.empty()) fail(code::kUnsafePath, "the name climbs out of the destination");
      kept.pop_back();
    } else if (component != ".") {
      kept.push_back(component);
    }
  }
  return kept;
}

}  // namespace

std::vector<std::string_view> splitPath(std::string_view path, std::string_view separators) {
  std::vector<std::string_view> components;
  while (!path.empty()) {
    const size_t end = std::min(
        separators.size() == 1 ? path.find(separators[0]) : path.find_first_of(separators), path.size());
    if (end > 0) components.push_back(path.substr(0, end));
    path.remove_prefix(std::min(end + 1, path.size()));
  }
  return components;
}

// "a:b" is an ordinary name on POSIX, so a drive must be followed by a separator or by nothing.
std::string_view withoutRoot(std::string_view name, bool isPosix) {
  if (isPosix) return name.substr(std::min(name.find_first_not_of('/'), name.size()));
  constexpr std::string_view kSeparators = "/\\";
  for (const std::string_view devicePrefix : {"//?/", "\\\\?\\"}) {
    if (name.starts_with(devicePrefix)) name.remove_prefix(devicePrefix.size());
  }
  const bool hasDrive = name.size() >= 2 && (name[0] | 0x20) >= 'a' && (name[0] | 0x20) <= 'z' &&
                        name[1] == ':' &&
                        (name.size() == 2 || kSeparators.find(name[2]) != std::string_view::npos);
  if (hasDrive) name.remove_prefix(2);
  return name.substr(std::min(name.find_first_not_of(kSeparators), name.size()));
}

size_t hashOfPath(std::string_view path) {
  // An odd factor keeps unequal hashes unequal.
  static const auto factor =
      static_cast<size_t>(std::chrono::steady_clock::now().time_since_epoch().count()) | 1;
  return std::hash<std::string_view>()(path) * factor;
}

std::string safePath(std::string_view name, bool isPosix) {
  if (name.find('\0') != std::string_view::npos) fail(code::kUnsafePath, "the name holds a NUL character");
  name = withoutRoot(name, isPosix);
  // A name may hold backslashes as ordinary characters, but not ones that would climb out on Windows.
  if (name.find('\\') != std::string_view::npos) resolveDots(name, "/\\");
  const std::vector<std::string_view> components = resolveDots(name, "/");
  if (components.size() > kMaxPathDepth) {
    fail(code::kLimitExceeded,
         "the name is nested deeper than the limit of " + std::to_string(kMaxPathDepth) + " levels");
  }
  std::string path;
  for (const std::string_view component : components) {
    if (const char* reason = os::whyNameIsUnsafe(component)) fail(code::kUnsafePath, reason);
    if (!path.empty()) path += '/';
    path += component;
  }
  return path;
}

std::string_view parentOf(std::string_view path) {
  const size_t slash = path.rfind('/');
  return path.substr(0, slash == std::string_view::npos ? 0 : slash);
}

std::string baseNameOf(std::string_view path) { return std::string(path.substr(path.rfind('/') + 1)); }

}  // namespace zipwright::extract
