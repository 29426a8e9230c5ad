#include "os/directory.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include <climits>
#include <cstdio>
#include <memory>

#include "base/error.h"
#include "os/posix/calls.h"

namespace zipwright::os {
namespace {

// O_PATH needs no read permission, so a drop folder that can be written but not listed still opens.
#ifdef O_PATH
constexpr int kDirectoryFlags = O_PATH | O_DIRECTORY | O_CLOEXEC;
#else
constexpr int kDirectoryFlags = O_RDONLY | O_DIRECTORY | O_CLOEXEC;
#endif

Handle openForReading(const Handle& parent, const char* name) {
  return Handle(openat(descriptor(parent), name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
}

// False when the name is taken.
bool checkCreated(int result, const char* action, const Directory& parent, const std::string& name) {
  const int number = errno;
  if (result < 0 && number != EEXIST) failCall(action, parent.pathOf(name), number);
  return result >= 0;
}

}  // namespace

Directory Directory::open(const std::string& path) {
  const int fd = retrying([&] { return ::open(checkedPath(path), kDirectoryFlags); });
  if (fd < 0) failCall("open the directory", path);
  return {Handle(fd), path};
}

Directory Directory::createWithParents(const std::string& path) {
  if (!findInfo(path)) {
    for (size_t end = 0; end != std::string::npos;) {
      end = path.find('/', end + 1);
      const std::string parent = path.substr(0, end);
      if (findInfo(parent)) continue;
      if (mkdir(parent.c_str(), 0777) != 0 && errno != EEXIST) failCall("create the directory", parent);
    }
  }
  return open(path);
}

std::vector<std::string> Directory::list(size_t enough) const {
  Handle readable = openForReading(handle_, ".");
  const std::unique_ptr<DIR, int (*)(DIR*)> stream(
      readable.get() == Handle::kNone ? nullptr : fdopendir(descriptor(readable)), closedir);
  if (!stream) failCall("list the directory", path_);
  readable.release();
  std::vector<std::string> names;
  while (names.size() < enough) {
    errno = 0;
    const dirent* item = readdir(stream.get());
    if (item == nullptr && errno != 0) failCall("list the directory", path_);
    if (item == nullptr) break;
    const std::string_view name = item->d_name;
    if (name != "." && name != "..") names.emplace_back(name);
  }
  return names;
}

std::optional<FileInfo> Directory::infoOf(const std::string& name) const {
  struct stat status{};
  if (fstatat(descriptor(handle_), checkedPath(name), &status, AT_SYMLINK_NOFOLLOW) == 0)
    return toFileInfo(status);
  if (const int number = errno; number != ENOENT) failCall("examine the file", pathOf(name), number);
  return std::nullopt;
}

std::string Directory::readLink(const std::string& name) const {
  std::array<char, PATH_MAX> target{};
  const ssize_t length = readlinkat(descriptor(handle_), checkedPath(name), target.data(), target.size());
  if (const int number = errno; length < 0) failCall("read the link", pathOf(name), number);
  return {target.data(), static_cast<size_t>(length)};
}

std::optional<Directory> Directory::openChild(const std::string& name) const {
  Handle child(
      retrying([&] { return openat(descriptor(handle_), checkedPath(name), kDirectoryFlags | O_NOFOLLOW); }));
  if (child.get() != Handle::kNone) return Directory(std::move(child), pathOf(name));
  const int number = errno;
  if (number == ENOENT) return std::nullopt;
  if (const auto info = infoOf(name); info && info->type == FileType::Symlink) {
    throw Error(code::kUnsafePath, "refusing to go through a symbolic link", pathOf(name));
  }
  failCall("open the directory", pathOf(name), number);
}

File Directory::openFile(const std::string& name) const {
  std::string path = pathOf(name);
  Handle file(retrying([&] {
    return openat(descriptor(handle_), checkedPath(name), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  }));
  if (file.get() == Handle::kNone) failCall("open the file", path);
  return {std::move(file), std::move(path)};
}

bool Directory::createDirectory(const std::string& name, uint32_t mode) const {
  return checkCreated(mkdirat(descriptor(handle_), checkedPath(name), static_cast<mode_t>(mode)),
                      "create the directory", *this, name);
}

std::optional<File> Directory::createFile(const std::string& name, uint32_t mode) const {
  // Nothing may fail between making the file and handing it over.
  std::string path = pathOf(name);
  const int fd = retrying([&] {
    return openat(descriptor(handle_), checkedPath(name), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
  });
  Handle handle(fd);
  if (!checkCreated(fd, "create the file", *this, name)) return std::nullopt;
  return File(std::move(handle), std::move(path));
}

bool Directory::createSymlink(const std::string& name, const std::string& target,
                              bool /*toDirectory*/) const {
  return checkCreated(symlinkat(checkedPath(target), descriptor(handle_), checkedPath(name)),
                      "create the link", *this, name);
}

bool Directory::createHardLink(const std::string& name, const Directory& from,
                               const std::string& fromName) const {
  return checkCreated(
      linkat(descriptor(from.handle_), checkedPath(fromName), descriptor(handle_), checkedPath(name), 0),
      "create the link", *this, name);
}

void Directory::rename(const std::string& name, const Directory& to, const std::string& toName) const {
  const int result =
      renameat(descriptor(handle_), checkedPath(name), descriptor(to.handle_), checkedPath(toName));
  if (const int number = errno; result != 0) failCall("replace the file", to.pathOf(toName), number);
}

void Directory::remove(const std::string& name) const noexcept {
  if (unlinkat(descriptor(handle_), name.c_str(), 0) != 0)
    unlinkat(descriptor(handle_), name.c_str(), AT_REMOVEDIR);
}

bool Directory::removeEmptyDirectory(const std::string& name) const {
  return unlinkat(descriptor(handle_), checkedPath(name), AT_REMOVEDIR) == 0;
}

void Directory::setChildMode(const std::string& name, uint32_t mode) const {
  const std::string path = pathOf(name);
  // fchmodat cannot be told to leave links alone on every system.
  const Handle child = openForReading(handle_, checkedPath(name));
  if (child.get() == Handle::kNone) failCall("set the permissions", path);
  checkAttributeCall(fchmod(descriptor(child), static_cast<mode_t>(mode)), "set the permissions", path);
}

void Directory::setChildModified(const std::string& name, int64_t modifiedMs,
                                 uint32_t extraNanoseconds) const {
  const std::string path = pathOf(name);
  checkAttributeCall(utimensat(descriptor(handle_), checkedPath(name),
                               modifiedTimes(modifiedMs, extraNanoseconds).data(), AT_SYMLINK_NOFOLLOW),
                     "set the time", path);
}

void Directory::sync() const {
  const Handle readable = openForReading(handle_, ".");
  if (readable.get() != Handle::kNone) fsync(descriptor(readable));
}

const char* whyNameIsUnsafe(std::string_view /*name*/) { return nullptr; }

}  // namespace zipwright::os
