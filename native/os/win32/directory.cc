#include "os/directory.h"

#include <algorithm>

#include "base/error.h"
#include "base/little_endian.h"
#include "os/win32/relative.h"
#include "os/win32/wide.h"

// After windows.h.
#include <winioctl.h>

namespace zipwright::os {
namespace {

// Neither needs the right to list, so a drop folder still opens.
constexpr DWORD kDirectoryAccess = FILE_TRAVERSE | FILE_READ_ATTRIBUTES;

bool isTaken(DWORD number) { return number == ERROR_ALREADY_EXISTS || number == ERROR_FILE_EXISTS; }

// False when the name is taken.
bool checkCreated(DWORD number, const char* action, const Directory& parent, const std::string& name) {
  if (number != 0 && !isTaken(number)) failCall(action, parent.pathOf(name), number);
  return number == 0;
}

Handle openExisting(const Handle& parent, const std::string& name, DWORD access, const char* action,
                    const std::string& path) {
  Handle child;
  if (const DWORD number = openRelative(child, parent, name, access)) failCall(action, path, number);
  return child;
}

// The target in a REPARSE_DATA_BUFFER, for a symbolic link or a junction.
std::string linkTargetIn(ByteView reparseData, const std::string& path) {
  FieldReader fields(reparseData, "the link");
  const uint32_t tag = fields.u32();
  if (tag != IO_REPARSE_TAG_SYMLINK && tag != IO_REPARSE_TAG_MOUNT_POINT)
    failCall("read the link", path, ERROR_NOT_SUPPORTED);
  fields.skip(4);  // length, reserved
  const uint16_t offset = fields.u16();
  std::wstring target(fields.u16() / sizeof(wchar_t), L'\0');
  fields.skip((tag == IO_REPARSE_TAG_SYMLINK ? 8 : 4) + size_t{offset});  // the name for display, flags
  for (wchar_t& unit : target) unit = fields.u16();
  if (target.starts_with(LR"(\??\)")) target.replace(0, 4, target.find(L':') == 5 ? L"" : LR"(\\?\)");
  std::replace(target.begin(), target.end(), L'\\', L'/');
  return fromWide(target);
}

void createMissing(const std::wstring& path, const std::string& shown) {
  if (CreateDirectoryW(path.c_str(), nullptr) || isTaken(GetLastError())) return;
  const size_t separator = path.rfind(L'\\');
  if (!isMissing(GetLastError()) || separator == std::wstring::npos) failCall("create the directory", shown);
  createMissing(path.substr(0, separator), shown);
  if (!CreateDirectoryW(path.c_str(), nullptr) && !isTaken(GetLastError()))
    failCall("create the directory", shown);
}

}  // namespace

Directory Directory::open(const std::string& path) {
  Handle handle = openPath(path, kDirectoryAccess);
  if (!isOpen(handle)) failCall("open the directory", path);
  if (infoByHandle(handle, path).type != FileType::Directory)
    failCall("open the directory", path, ERROR_DIRECTORY);
  return {std::move(handle), path};
}

Directory Directory::createWithParents(const std::string& path) {
  if (!findInfo(path)) createMissing(systemPath(path), path);
  return open(path);
}

std::vector<std::string> Directory::list(size_t enough) const {
  const Handle readable = openExisting(handle_, "", FILE_LIST_DIRECTORY, "list the directory", path_);
  Buffer batch(64 * kKiB);
  std::vector<std::string> names;
  while (GetFileInformationByHandleEx(native(readable), FileFullDirectoryInfo, batch.data(),
                                      static_cast<DWORD>(batch.size()))) {
    for (size_t offset = 0, step = 1; step != 0; offset += step) {
      const auto* item = reinterpret_cast<const FILE_FULL_DIR_INFO*>(batch.data() + offset);
      const std::wstring_view name(item->FileName, item->FileNameLength / sizeof(wchar_t));
      if (name != L"." && name != L"..") names.push_back(fromWide(name));
      step = item->NextEntryOffset;
    }
    if (names.size() >= enough) return names;
  }
  // An empty root has not even "." in it.
  if (GetLastError() != ERROR_NO_MORE_FILES && GetLastError() != ERROR_FILE_NOT_FOUND)
    failCall("list the directory", path_);
  return names;
}

std::optional<FileInfo> Directory::infoOf(const std::string& name) const {
  Handle child;
  const DWORD number = openRelative(child, handle_, name, 0);
  if (isMissing(number)) return std::nullopt;
  if (number != 0) failCall("examine the file", pathOf(name), number);
  return infoByHandle(child, pathOf(name));
}

std::string Directory::readLink(const std::string& name) const {
  const std::string path = pathOf(name);
  const Handle link = openExisting(handle_, name, 0, "read the link", path);
  Buffer data(MAXIMUM_REPARSE_DATA_BUFFER_SIZE);
  DWORD size = 0;
  if (!DeviceIoControl(native(link), FSCTL_GET_REPARSE_POINT, nullptr, 0, data.data(),
                       static_cast<DWORD>(data.size()), &size, nullptr)) {
    failCall("read the link", path);
  }
  return linkTargetIn(data.view().first(size), path);
}

std::optional<Directory> Directory::openChild(const std::string& name) const {
  std::string path = pathOf(name);
  Handle child;
  const DWORD number = openRelative(child, handle_, name, kDirectoryAccess);
  if (isMissing(number)) return std::nullopt;
  if (number != 0) failCall("open the directory", path, number);
  const FileType type = infoByHandle(child, path).type;
  if (type == FileType::Symlink)
    throw Error(code::kUnsafePath, "refusing to go through a symbolic link or a junction", path);
  if (type != FileType::Directory) failCall("open the directory", path, ERROR_DIRECTORY);
  return Directory(std::move(child), std::move(path));
}

File Directory::openFile(const std::string& name) const {
  std::string path = pathOf(name);
  Handle file = openExisting(handle_, name, FILE_GENERIC_READ, "open the file", path);
  return {std::move(file), std::move(path)};
}

bool Directory::createDirectory(const std::string& name, uint32_t /*mode*/) const {
  Handle child;
  return checkCreated(openRelative(child, handle_, name, 0, Opening::NewDirectory), "create the directory",
                      *this, name);
}

std::optional<File> Directory::createFile(const std::string& name, uint32_t mode) const {
  const DWORD attributes = (mode & 0200) != 0 ? FILE_ATTRIBUTE_NORMAL : FILE_ATTRIBUTE_READONLY;
  std::string path = pathOf(name);
  Handle file;
  const DWORD number =
      openRelative(file, handle_, name, FILE_GENERIC_READ | FILE_GENERIC_WRITE, Opening::NewFile, attributes);
  if (!checkCreated(number, "create the file", *this, name)) return std::nullopt;
  return File(std::move(file), std::move(path));
}

bool Directory::createSymlink(const std::string& name, const std::string& target, bool toDirectory) const {
  if (infoOf(name)) return false;
  const std::wstring folder = finalPathOf(handle_);
  const std::wstring path = folder + (folder.ends_with(L'\\') ? L"" : L"\\") + widePath(name);
  std::wstring wideTarget = widePath(target);
  std::replace(wideTarget.begin(), wideTarget.end(), L'/', L'\\');
  const DWORD flags =
      SYMBOLIC_LINK_FLAG_ALLOW_UNPRIVILEGED_CREATE | (toDirectory ? SYMBOLIC_LINK_FLAG_DIRECTORY : 0);
  if (!folder.empty() && !CreateSymbolicLinkW(path.c_str(), wideTarget.c_str(), flags)) {
    const DWORD number = GetLastError();
    if (number != ERROR_PRIVILEGE_NOT_HELD && !isUnsupported(number))
      return checkCreated(number, "create the link", *this, name);
  }
  // Wine reports success without making one.
  if (infoOf(name)) return true;
  throw Error("ENOTSUP", "this account or file system cannot create symbolic links", pathOf(name));
}

bool Directory::createHardLink(const std::string& name, const Directory& from,
                               const std::string& fromName) const {
  const Handle file = openExisting(from.handle_, fromName, 0, "create the link", pathOf(name));
  return checkCreated(linkRelative(file, handle_, name), "create the link", *this, name);
}

void Directory::rename(const std::string& name, const Directory& to, const std::string& toName) const {
  // A virus scanner or an indexer often holds a new file for a moment.
  constexpr DWORD kLongestPauseMs = 512;
  for (DWORD pauseMs = 2;; pauseMs *= 2) {
    Handle file;
    DWORD number = openRelative(file, handle_, name, DELETE);
    if (number == 0) number = renameRelative(file, to.handle_, toName);
    if (number == 0) return;
    if (number != ERROR_SHARING_VIOLATION || pauseMs > kLongestPauseMs)
      failCall("replace the file", to.pathOf(toName), number);
    Sleep(pauseMs);
  }
}

void Directory::remove(const std::string& name) const noexcept {
  try {
    removeRelative(handle_, name);
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): a name that cannot exist
  }
}

bool Directory::removeEmptyDirectory(const std::string& name) const {
  const auto info = infoOf(name);
  return info && info->type == FileType::Directory && removeRelative(handle_, name) == 0;
}

// On a directory the read-only attribute does not protect: it marks a customised folder.
void Directory::setChildMode(const std::string& /*name*/, uint32_t /*mode*/) const {}

void Directory::setChildModified(const std::string& name, int64_t modifiedMs,
                                 uint32_t /*extraNanoseconds*/) const {
  const std::string path = pathOf(name);
  setModifiedByHandle(openExisting(handle_, name, FILE_WRITE_ATTRIBUTES, "set the time", path), modifiedMs,
                      path);
}

void Directory::sync() const {
  if (Handle writable; openRelative(writable, handle_, "", FILE_ADD_FILE) == 0)
    FlushFileBuffers(native(writable));
}

}  // namespace zipwright::os
