#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "os/file.h"

namespace zipwright::os {

// An open directory. Every `name` is one path component, and no method follows a link found under that
// name unless it says so: this is what keeps extraction inside its destination, even while another
// program changes the tree. Safe to use from several threads.
class Directory {
 public:
  // Both follow links in `path`, which the caller chose.
  static Directory open(const std::string& path);
  static Directory createWithParents(const std::string& path);

  const std::string& path() const { return path_; }
  std::string pathOf(std::string_view name) const {
    return path_ + (path_.ends_with('/') ? "" : "/") + std::string(name);
  }

  // The names in it, in no order, without "." and "..". It stops once it has `enough`.
  std::vector<std::string> list(size_t enough = SIZE_MAX) const;
  // Nothing when there is no such name.
  std::optional<FileInfo> infoOf(const std::string& name) const;
  std::string readLink(const std::string& name) const;

  // Nothing when there is no such name. A link is UNSAFE_PATH, and a file is ENOTDIR.
  std::optional<Directory> openChild(const std::string& name) const;

  // For reading.
  File openFile(const std::string& name) const;
  // A directory or a symbolic link itself, to set its owner or attributes. An empty name is this directory.
  File openForMetadata(const std::string& name, FileType type) const;

  // These give false or nothing when the name is taken. The umask applies to `mode`.
  bool createDirectory(const std::string& name, uint32_t mode = 0777) const;
  // Opened for reading and writing.
  std::optional<File> createFile(const std::string& name, uint32_t mode) const;
  // ENOTSUP where the account or the file system has no symbolic links.
  bool createSymlink(const std::string& name, const std::string& target, bool toDirectory) const;
  bool createHardLink(const std::string& name, const Directory& from, const std::string& fromName) const;

  // Atomically replaces a file or link at `toName`. Another file system is EXDEV.
  void rename(const std::string& name, const Directory& to, const std::string& toName) const;
  // Removes a file, a link or an empty directory, quietly: it runs while cleaning up after another failure.
  void remove(const std::string& name) const noexcept;
  // False when the name is anything else, or cannot be removed.
  bool removeEmptyDirectory(const std::string& name) const;

  // As File's. They act on the child itself, never on a link's target. The mode is for a directory.
  void setChildMode(const std::string& name, uint32_t mode) const;
  void setChildModified(const std::string& name, int64_t modifiedMs, uint32_t extraNanoseconds = 0) const;
  // Makes a rename in it durable, where the platform can.
  void sync() const;

 private:
  Directory(Handle handle, std::string path) : handle_(std::move(handle)), path_(std::move(path)) {}

  Handle handle_;
  std::string path_;
};

// Why this platform cannot safely hold a file of this name (a device name or a stream, on Windows), or
// null when it can.
const char* whyNameIsUnsafe(std::string_view name);

}  // namespace zipwright::os
