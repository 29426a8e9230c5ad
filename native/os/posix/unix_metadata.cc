#include "os/unix_metadata.h"

#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <limits>

#include "os/directory.h"
#include "os/posix/calls.h"

#if __has_include(<sys/xattr.h>)
#include <sys/xattr.h>
#else
// Zig's copy of the macOS headers lacks that one. These are as the manual pages of macOS give them.
#define XATTR_NOFOLLOW 0x0001
extern "C" {
ssize_t listxattr(const char* path, char* names, size_t size, int options);
ssize_t getxattr(const char* path, const char* name, void* value, size_t size, uint32_t position,
                 int options);
int fsetxattr(int fd, const char* name, const void* value, size_t size, uint32_t position, int options);
}
#endif

namespace zipwright::os {
namespace {

#ifdef __APPLE__
constexpr int kNoSuchAttribute = ENOATTR;

ssize_t listAttributes(const char* path, bool follows, char* out, size_t size) {
  return listxattr(path, out, size, follows ? 0 : XATTR_NOFOLLOW);
}
ssize_t getAttribute(const char* path, bool follows, const char* name, char* out, size_t size) {
  return getxattr(path, name, out, size, 0, follows ? 0 : XATTR_NOFOLLOW);
}
int setAttribute(int fd, const char* name, std::string_view value) {
  return fsetxattr(fd, name, value.data(), value.size(), 0, 0);
}
int changeOwner(int fd, uid_t user, gid_t group) { return fchown(fd, user, group); }
constexpr int kLinkItselfFlags = O_RDONLY | O_SYMLINK | O_NONBLOCK;
#else
constexpr int kNoSuchAttribute = ENODATA;

ssize_t listAttributes(const char* path, bool follows, char* out, size_t size) {
  return (follows ? listxattr : llistxattr)(path, out, size);
}
ssize_t getAttribute(const char* path, bool follows, const char* name, char* out, size_t size) {
  return (follows ? getxattr : lgetxattr)(path, name, out, size);
}
int setAttribute(int fd, const char* name, std::string_view value) {
  const int result = fsetxattr(fd, name, value.data(), value.size(), 0);
  if (result == 0 || errno != EBADF) return result;
  // fsetxattr refuses an O_PATH descriptor. Its name in /proc leads to the link itself, and no further.
  return setxattr(("/proc/self/fd/" + std::to_string(fd)).c_str(), name, value.data(), value.size(), 0);
}
int changeOwner(int fd, uid_t user, gid_t group) { return fchownat(fd, "", user, group, AT_EMPTY_PATH); }
constexpr int kLinkItselfFlags = O_PATH | O_NOFOLLOW;
#endif

// Asks `call(out, size)` for the length and then for the bytes, again if they have grown in between.
template <typename Call>
std::string readSized(const std::string& path, bool& isAbsent, Call call) {
  for (;;) {
    ssize_t size = call(nullptr, 0);
    std::string bytes(static_cast<size_t>(std::max<ssize_t>(size, 0)), '\0');
    if (size > 0) size = call(bytes.data(), bytes.size());
    isAbsent = size < 0;
    if (size >= 0) return bytes.erase(static_cast<size_t>(size));
    if (errno == ENOTSUP || errno == kNoSuchAttribute) return {};
    if (errno != ERANGE) failCall("read the extended attributes", path);
  }
}

// Calls a function of the getpwnam_r family, with more room until the record fits.
template <typename Record, typename Key, typename Read>
auto lookUpRecord(int (*call)(Key, Record*, char*, size_t, Record**), Key key, Read read)
    -> std::optional<decltype(read(Record()))> {
  for (size_t size = 4 * kKiB; size <= 16 * kMiB; size *= 4) {
    std::vector<char> room(size);
    Record record{};
    Record* found = nullptr;
    const int number = call(key, &record, room.data(), room.size(), &found);
    if (found != nullptr) return read(record);
    if (number != ERANGE && number != EINTR) break;
  }
  return std::nullopt;
}

// To chown, the largest value means "leave it as it is".
constexpr uint64_t kUnchangedId = std::numeric_limits<uid_t>::max();

}  // namespace

std::vector<ExtendedAttribute> readExtendedAttributes(const std::string& path, bool followsLink) {
  const char* file = checkedPath(path);
  bool isAbsent = false;
  const std::string names = readSized(
      path, isAbsent, [&](char* out, size_t size) { return listAttributes(file, followsLink, out, size); });
  std::vector<ExtendedAttribute> attributes;
  for (size_t start = 0; start < names.size();) {
    std::string name(names.c_str() + start);
    start += name.size() + 1;
    std::string value = readSized(path, isAbsent, [&](char* out, size_t size) {
      return getAttribute(file, followsLink, name.c_str(), out, size);
    });
    if (!isAbsent) attributes.push_back({std::move(name), std::move(value)});
  }
  std::ranges::sort(attributes, {}, &ExtendedAttribute::name);
  return attributes;
}

std::optional<std::string> lookUpAccountName(AccountKind kind, uint64_t id) {
  if (kind == AccountKind::User)
    return lookUpRecord(getpwuid_r, static_cast<uid_t>(id),
                        [](const passwd& user) { return std::string(user.pw_name); });
  return lookUpRecord(getgrgid_r, static_cast<gid_t>(id),
                      [](const group& found) { return std::string(found.gr_name); });
}

std::optional<uint64_t> lookUpAccountId(AccountKind kind, const std::string& name) {
  if (name.find('\0') != std::string::npos) return std::nullopt;
  if (kind == AccountKind::User)
    return lookUpRecord(getpwnam_r, name.c_str(), [](const passwd& user) { return uint64_t{user.pw_uid}; });
  return lookUpRecord(getgrnam_r, name.c_str(), [](const group& found) { return uint64_t{found.gr_gid}; });
}

void File::setOwner(std::optional<uint64_t> uid, std::optional<uint64_t> gid) {
  if (uid.value_or(0) >= kUnchangedId || gid.value_or(0) >= kUnchangedId)
    failCall("set the owner", path_, EOVERFLOW);
  if (changeOwner(descriptor(handle_), static_cast<uid_t>(uid.value_or(kUnchangedId)),
                  static_cast<gid_t>(gid.value_or(kUnchangedId))) != 0)
    failCall("set the owner", path_);
}

void File::setExtendedAttribute(const std::string& name, std::string_view value) {
  const bool isValidName = name.find('\0') == std::string::npos;
  if (!isValidName || setAttribute(descriptor(handle_), name.c_str(), value) != 0)
    failCall("set the extended attribute", path_, isValidName ? errno : EINVAL);
}

File Directory::openForMetadata(const std::string& name, FileType type) const {
  const int flags = type == FileType::Symlink ? kLinkItselfFlags : O_RDONLY | O_DIRECTORY | O_NOFOLLOW;
  std::string path = pathOf(name);
  Handle child(retrying([&] {
    return openat(descriptor(handle_), name.empty() ? "." : checkedPath(name), flags | O_CLOEXEC);
  }));
  if (child.get() == Handle::kNone) failCall("open the file", path);
  File file(std::move(child), path);
  // Another program may have put a hard link to any file under the name.
  if (file.info().type != type) failCall("open the file", path, ESTALE);
  return file;
}

}  // namespace zipwright::os
