#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace zipwright::extract {

constexpr size_t kMaxPathDepth = 512;
constexpr size_t kMaxLinkTarget = 4095;

// Where an entry goes, below the destination: "a/b/c", with no ".", ".." or empty components, and
// empty for the destination itself. Leading slashes and a drive are dropped. A name that climbs out,
// or that this platform cannot hold safely, is UNSAFE_PATH.
std::string safePath(std::string_view name, bool isPosix = false);
// In a name that is known to come from a POSIX file system, only slashes make a root.
std::string_view withoutRoot(std::string_view name, bool isPosix);
// Keyed, so that names cannot be chosen to share one bucket of a table.
size_t hashOfPath(std::string_view path);

// The non-empty components.
std::vector<std::string_view> splitPath(std::string_view path, std::string_view separators = "/");
std::string_view parentOf(std::string_view path);
std::string baseNameOf(std::string_view path);

}  // namespace zipwright::extract
