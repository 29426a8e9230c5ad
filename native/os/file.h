#pragma once

// Files by path or by handle. Paths are UTF-8 (on POSIX, any bytes). Failures throw an Error with the
// errno name and the path, on every platform.

#include <optional>
#include <string>
#include <utility>

#include "base/bytes.h"

namespace zipwright::os {

#ifdef _WIN32
constexpr const char* kSeparators = "/\\";
#else
constexpr const char* kSeparators = "/";
#endif

enum class FileType : uint8_t { File, Directory, Symlink, Other };

// The MS-DOS attribute bits, as both Windows and ZIP number them.
namespace attribute {
constexpr uint32_t kReadOnly = 0x01;
constexpr uint32_t kHidden = 0x02;
constexpr uint32_t kSystem = 0x04;
constexpr uint32_t kDirectory = 0x10;
constexpr uint32_t kArchive = 0x20;
}  // namespace attribute

struct FileId {
  uint64_t device = 0;
  uint64_t number = 0;
  bool operator==(const FileId&) const = default;
};

struct FileInfo {
  FileType type = FileType::File;
  uint64_t size = 0;
  int64_t modifiedMs = 0;   // since 1970, UTC
  uint32_t mode = 0;        // permission bits; made up from the attributes on Windows
  uint32_t attributes = 0;  // always 0 outside Windows
  uint64_t links = 1;       // how many names it has
  FileId id;
  uint32_t extraNanoseconds = 0;  // of the time, beyond its whole milliseconds
  uint32_t uid = 0;               // these three are always 0 on Windows
  uint32_t gid = 0;
};

// Owns a descriptor or a HANDLE.
class Handle {
 public:
  static constexpr intptr_t kNone = -1;

  explicit Handle(intptr_t value = kNone) : value_(value) {}
  Handle(Handle&& other) noexcept : value_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~Handle();

  intptr_t get() const { return value_; }
  intptr_t release() { return std::exchange(value_, kNone); }

 private:
  intptr_t value_;
};

class File {
 public:
  enum class Access { Read, Write, ReadWrite };

  // Opens what exists, following links. Opening a FIFO does not wait for its other end. Opening or
  // reading a directory is EISDIR. Other programs may still rename or replace the file.
  static File open(const std::string& path, Access access = Access::Read);
  File(Handle handle, std::string path) : handle_(std::move(handle)), path_(std::move(path)) {}

  const std::string& path() const { return path_; }
  // Changes the path that failures name.
  void showAs(const std::string& path) { path_ = path; }
  FileInfo info() const;

  // Both fill `out`, stopping short only at the end of the file. `readAt` is safe from any thread.
  size_t read(MutableBytes out);
  size_t readAt(uint64_t offset, MutableBytes out) const;
  // Do not rely on the position of `write` after a `writeAt` or a `readAt`: Windows moves it.
  void write(ByteView bytes);
  void writeAt(uint64_t offset, ByteView bytes);
  void truncate(uint64_t size);
  void sync();

  // File systems that have no modes or times, such as FAT mounts, are not a failure.
  void setMode(uint32_t mode);
  void setModified(int64_t modifiedMs, uint32_t extraNanoseconds = 0);
  // These two fail wherever they cannot be done. An id that is not given stays as it is.
  void setOwner(std::optional<uint64_t> uid, std::optional<uint64_t> gid);
  void setExtendedAttribute(const std::string& name, std::string_view value);
  // Sets the hidden and system attributes, on Windows only.
  void setAttributes(uint32_t attributes);
  // Takes the permissions of the file at `path` and, where allowed, its owner.
  void copyPermissionsFrom(const std::string& path);

  // Takes an exclusive lock, held until the file closes. Returns false when someone else has it.
  bool tryLock();
  // Reports write failures that some file systems only notice now. The destructor closes silently.
  void close();

 private:
  Handle handle_;
  std::string path_;
};

// Follows links.
FileInfo infoOf(const std::string& path);
// As infoOf, but gives nothing when there is no such file.
std::optional<FileInfo> findInfo(const std::string& path);
// The folder and the name of the file that writing to `path` would reach, after following links.
std::pair<std::string, std::string> resolveForWriting(const std::string& path);
// Does nothing outside Windows.
void clearArchiveAttribute(const std::string& path);

}  // namespace zipwright::os
