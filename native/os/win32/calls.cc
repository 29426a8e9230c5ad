#include "os/win32/calls.h"

#include <algorithm>

#include "base/error.h"
#include "os/win32/wide.h"

namespace zipwright::os {
namespace {

struct Cause {
  DWORD number;
  const char* code;
  const char* text;
};

// The system's own texts come in the user's language, and often name the wrong thing.
constexpr Cause kCauses[] = {{ERROR_FILE_NOT_FOUND, "ENOENT", "No such file or directory"},
                             {ERROR_PATH_NOT_FOUND, "ENOENT", "No such file or directory"},
                             {ERROR_DELETE_PENDING, "ENOENT", "The file has been deleted"},
                             {ERROR_INVALID_DRIVE, "ENOENT", "No such drive"},
                             {ERROR_NOT_READY, "ENOENT", "The drive is not ready"},
                             {ERROR_BAD_NETPATH, "ENOENT", "No such network path"},
                             {ERROR_BAD_NET_NAME, "ENOENT", "No such network share"},
                             {ERROR_BAD_PATHNAME, "ENOENT", "Windows does not allow this path"},
                             {ERROR_INVALID_NAME, "ENOENT", "Windows does not allow this name"},
                             {ERROR_ACCESS_DENIED, "EACCES", "Permission denied"},
                             {ERROR_CANT_ACCESS_FILE, "EACCES", "Permission denied"},
                             {ERROR_ELEVATION_REQUIRED, "EACCES", "It needs an administrator"},
                             {ERROR_PRIVILEGE_NOT_HELD, "EPERM", "Operation not permitted"},
                             {ERROR_SHARING_VIOLATION, "EBUSY", "Another program is using the file"},
                             {ERROR_LOCK_VIOLATION, "EBUSY", "Another program has locked the file"},
                             {ERROR_USER_MAPPED_FILE, "EBUSY", "Another program has mapped the file"},
                             {ERROR_PIPE_BUSY, "EBUSY", "The pipe is busy"},
                             {ERROR_FILE_EXISTS, "EEXIST", "File exists"},
                             {ERROR_ALREADY_EXISTS, "EEXIST", "File exists"},
                             {ERROR_DIRECTORY, "ENOTDIR", "Not a directory"},
                             {ERROR_DIRECTORY_NOT_SUPPORTED, "EISDIR", "Is a directory"},
                             {ERROR_DIR_NOT_EMPTY, "ENOTEMPTY", "Directory not empty"},
                             {ERROR_DISK_FULL, "ENOSPC", "No space left on device"},
                             {ERROR_HANDLE_DISK_FULL, "ENOSPC", "No space left on device"},
                             {ERROR_DISK_QUOTA_EXCEEDED, "EDQUOT", "Disk quota exceeded"},
                             {ERROR_FILE_TOO_LARGE, "EFBIG", "File too large"},
                             {ERROR_WRITE_PROTECT, "EROFS", "Read-only file system"},
                             {ERROR_FILENAME_EXCED_RANGE, "ENAMETOOLONG", "File name too long"},
                             {ERROR_CANT_RESOLVE_FILENAME, "ELOOP", "Too many levels of symbolic links"},
                             {ERROR_TOO_MANY_LINKS, "EMLINK", "Too many links"},
                             {ERROR_TOO_MANY_OPEN_FILES, "EMFILE", "Too many open files"},
                             {ERROR_NOT_ENOUGH_MEMORY, "ENOMEM", "Cannot allocate memory"},
                             {ERROR_OUTOFMEMORY, "ENOMEM", "Cannot allocate memory"},
                             {ERROR_NO_SYSTEM_RESOURCES, "ENOMEM", "Cannot allocate memory"},
                             {ERROR_NOT_SAME_DEVICE, "EXDEV", "Invalid cross-device link"},
                             {ERROR_BROKEN_PIPE, "EPIPE", "Broken pipe"},
                             {ERROR_NO_DATA, "EPIPE", "Broken pipe"},
                             {ERROR_BAD_EXE_FORMAT, "ENOEXEC", "Not a Windows program"},
                             {ERROR_INVALID_HANDLE, "EBADF", "Bad file handle"},
                             {ERROR_INVALID_PARAMETER, "EINVAL", "Invalid argument"},
                             {ERROR_NOT_SUPPORTED, "ENOTSUP", "Operation not supported"},
                             {ERROR_INVALID_FUNCTION, "ENOTSUP", "Operation not supported"}};

// Other reparse points, such as OneDrive's placeholders, are ordinary files and directories.
bool isLink(const Handle& handle, const std::string& path) {
  FILE_ATTRIBUTE_TAG_INFO tag{};
  if (!GetFileInformationByHandleEx(native(handle), FileAttributeTagInfo, &tag, sizeof tag))
    failCall("examine the file", path);
  return IsReparseTagNameSurrogate(tag.ReparseTag) != 0;
}

}  // namespace

void failCall(const char* action, const std::string& path, DWORD number) {
  const std::string start = std::string("cannot ") + action + ": ";
  for (const Cause& cause : kCauses) {
    if (cause.number == number) throw Error(cause.code, start + cause.text, path);
  }
  throw Error("EIO", start + "Windows error " + std::to_string(number), path);
}

Handle openPath(const std::string& path, DWORD access) {
  HANDLE handle = nullptr;
  DWORD number = 0;
  {
    const std::wstring wide = systemPath(path);
    handle = CreateFileW(wide.c_str(), access, kShareAll, nullptr, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS,
                         nullptr);
    number = GetLastError();
  }
  SetLastError(number);
  return own(handle);
}

std::wstring finalPathOf(const Handle& handle) {
  return askForText([&](wchar_t* out, DWORD size) {
    return GetFinalPathNameByHandleW(native(handle), out, size, VOLUME_NAME_DOS);
  });
}

FileInfo infoByHandle(const Handle& handle, const std::string& path) {
  if (GetFileType(native(handle)) != FILE_TYPE_DISK) return {.type = FileType::Other, .mode = 0666};
  BY_HANDLE_FILE_INFORMATION found{};
  if (!GetFileInformationByHandle(native(handle), &found)) failCall("examine the file", path);
  const auto has = [&](DWORD attribute) { return (found.dwFileAttributes & attribute) != 0; };
  FileInfo info;
  info.type = has(FILE_ATTRIBUTE_REPARSE_POINT) && isLink(handle, path) ? FileType::Symlink
              : has(FILE_ATTRIBUTE_DIRECTORY)                           ? FileType::Directory
                                                                        : FileType::File;
  info.size = uint64_t{found.nFileSizeHigh} << 32 | found.nFileSizeLow;
  info.modifiedMs = toUnixMs(found.ftLastWriteTime);
  info.mode = info.type != FileType::File ? 0755 : has(FILE_ATTRIBUTE_READONLY) ? 0444 : 0644;
  info.attributes = found.dwFileAttributes & (attribute::kReadOnly | attribute::kHidden | attribute::kSystem |
                                              attribute::kDirectory | attribute::kArchive);
  info.links = found.nNumberOfLinks;
  info.id = {found.dwVolumeSerialNumber, uint64_t{found.nFileIndexHigh} << 32 | found.nFileIndexLow};
  return info;
}

void setModifiedByHandle(const Handle& handle, int64_t modifiedMs, const std::string& path) {
  const FILETIME time = toFileTime(modifiedMs);
  checkAttributeCall(SetFileTime(native(handle), nullptr, nullptr, &time) != 0, "set the time", path);
}

bool changeAttributes(const Handle& handle, DWORD mask, DWORD wanted) {
  FILE_BASIC_INFO found{};
  if (!GetFileInformationByHandleEx(native(handle), FileBasicInfo, &found, sizeof found)) return false;
  const DWORD before = found.FileAttributes & ~DWORD{FILE_ATTRIBUTE_NORMAL};
  const DWORD after = (before & ~mask) | (wanted & mask);
  // A zero leaves a field as it is.
  FILE_BASIC_INFO change{};
  change.FileAttributes = after != 0 ? after : FILE_ATTRIBUTE_NORMAL;
  return after == before || SetFileInformationByHandle(native(handle), FileBasicInfo, &change, sizeof change);
}

void checkAttributeCall(bool succeeded, const char* action, const std::string& path) {
  if (!succeeded && !isUnsupported(GetLastError())) failCall(action, path);
}

FILETIME toFileTime(int64_t unixMs) {
  constexpr int64_t kLatestMs = 253'402'300'799'999;  // the end of 9999
  // Zero would mean "leave it as it is".
  const auto ticks =
      static_cast<uint64_t>((std::clamp(unixMs, 1 - kMsBefore1970, kLatestMs) + kMsBefore1970) * kTicksPerMs);
  return {static_cast<DWORD>(ticks), static_cast<DWORD>(ticks >> 32)};
}

int64_t toUnixMs(FILETIME time) {
  const uint64_t ticks = uint64_t{time.dwHighDateTime} << 32 | time.dwLowDateTime;
  return static_cast<int64_t>(ticks / kTicksPerMs) - kMsBefore1970;
}

}  // namespace zipwright::os
