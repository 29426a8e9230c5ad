#include "os/win32/relative.h"

#include <winternl.h>

#include <cstddef>
#include <cstring>
#include <vector>

#include "os/pending_file.h"
#include "os/win32/wide.h"

// The Windows SDK leaves its declaration to the driver kit.
#ifdef _MSC_VER
extern "C" NTSTATUS NTAPI NtSetInformationFile(HANDLE, PIO_STATUS_BLOCK, PVOID, ULONG,
                                               FILE_INFORMATION_CLASS);
#endif

namespace zipwright::os {
namespace {

constexpr size_t kLongestName = 255;

// FILE_INFORMATION_CLASS. The "Ex" requests came with Windows 10, and only NTFS and ReFS have them.
enum class Request : uint8_t { Rename = 10, Link = 11, Remove = 13, RemoveEx = 64, RenameEx = 65 };

// FILE_RENAME_INFORMATION and FILE_LINK_INFORMATION. The name goes on past the end of the structure.
struct NewName {
  ULONG flags;
  HANDLE directory;
  ULONG nameBytes;
  WCHAR name[1];
};

constexpr ULONG kReplace = 0x01;
constexpr ULONG kRemove = 0x01;
constexpr ULONG kEvenIfOpen = 0x02;
constexpr ULONG kRemoveEvenIfReadOnly = 0x10;
constexpr ULONG kReplaceEvenIfReadOnly = 0x40;

DWORD errorOf(NTSTATUS status) {
  // The system would translate this status as "access denied".
  constexpr auto kDeletePending = static_cast<NTSTATUS>(0xC0000056);
  return status >= 0 ? 0 : status == kDeletePending ? ERROR_DELETE_PENDING : RtlNtStatusToDosError(status);
}

DWORD submitBytes(const Handle& file, Request request, void* information, size_t size) {
  IO_STATUS_BLOCK result{};
  return errorOf(NtSetInformationFile(native(file), &result, information, static_cast<ULONG>(size),
                                      static_cast<FILE_INFORMATION_CLASS>(request)));
}

template <typename Information>
DWORD submit(const Handle& file, Request request, Information information) {
  return submitBytes(file, request, &information, sizeof information);
}

bool isOnNetworkShare(const Handle& directory) {
  FILE_REMOTE_PROTOCOL_INFO protocol{};
  return GetFileInformationByHandleEx(native(directory), FileRemoteProtocolInfo, &protocol,
                                      sizeof protocol) != 0;
}

// As the kernel takes it: \??\UNC\server\share\name. Empty if the directory's path cannot be found.
std::wstring kernelPathIn(const Handle& directory, const std::wstring& name) {
  std::wstring path = finalPathOf(directory);
  if (!path.starts_with(LR"(\\?\)")) return {};
  path[1] = L'?';
  if (!path.ends_with(L'\\')) path += L'\\';
  return path + name;
}

// A separator or a colon would make it more than one name in this directory.
DWORD checkName(const std::wstring& name) {
  if (name.size() > kLongestName) return ERROR_FILENAME_EXCED_RANGE;
  return name.find_first_of(L"\\/:") == std::wstring::npos ? 0 : ERROR_INVALID_NAME;
}

DWORD giveName(const Handle& file, Request request, ULONG flags, const Handle& directory,
               const std::string& name) {
  std::wstring wide = widePath(name);
  if (const DWORD number = checkName(wide)) return number;
  // Over a network the request must name no directory handle (MS-FSCC, FileRenameInformation and
  // FileLinkInformation), so there it gives the whole path.
  const bool isRemote = isOnNetworkShare(directory);
  if (isRemote) wide = kernelPathIn(directory, wide);
  if (wide.empty()) return ERROR_BAD_PATHNAME;
  const size_t nameBytes = wide.size() * sizeof(WCHAR);
  std::vector<NewName> information(2 + nameBytes / sizeof(NewName));
  information[0] = {flags, isRemote ? nullptr : native(directory), static_cast<ULONG>(nameBytes), {}};
  auto* bytes = reinterpret_cast<std::byte*>(information.data());
  std::memcpy(bytes + offsetof(NewName, name), wide.data(), nameBytes);
  return submitBytes(file, request, bytes, sizeof(NewName) + nameBytes);
}

// Without the "Ex" request an open or read-only file cannot be replaced, but it can be renamed. The name is
// then free for an instant, and the old file comes back if the new one cannot take it.
DWORD replaceInTwoSteps(const Handle& file, const Handle& directory, const std::string& name) {
  const std::string aside = temporaryName();
  {
    Handle old;
    if (const DWORD number = openRelative(old, directory, name, DELETE)) return number;
    if (infoByHandle(old, name).type == FileType::Directory) return ERROR_DIRECTORY_NOT_SUPPORTED;
    if (const DWORD number = giveName(old, Request::Rename, 0, directory, aside)) return number;
    if (const DWORD number = giveName(file, Request::Rename, 0, directory, name)) {
      giveName(old, Request::Rename, 0, directory, name);
      return number;
    }
  }
  removeRelative(directory, aside);
  return 0;
}

}  // namespace

DWORD openRelative(Handle& opened, const Handle& directory, const std::string& name, DWORD access,
                   Opening opening, DWORD attributes) {
  std::wstring wide = widePath(name);
  if (const DWORD number = checkName(wide)) return number;
  const auto bytes = static_cast<USHORT>(wide.size() * sizeof(WCHAR));
  UNICODE_STRING counted{bytes, bytes, wide.data()};
  OBJECT_ATTRIBUTES object{};
  InitializeObjectAttributes(&object, &counted, OBJ_CASE_INSENSITIVE, native(directory), nullptr);
  const ULONG options = FILE_SYNCHRONOUS_IO_NONALERT | FILE_OPEN_REPARSE_POINT |
                        (opening == Opening::NewDirectory ? FILE_DIRECTORY_FILE : 0);
  HANDLE handle = nullptr;
  IO_STATUS_BLOCK result{};
  const DWORD number = errorOf(NtCreateFile(
      &handle, access | FILE_READ_ATTRIBUTES | SYNCHRONIZE, &object, &result, nullptr, attributes, kShareAll,
      opening == Opening::Existing ? FILE_OPEN : FILE_CREATE, options, nullptr, 0));
  if (number == 0) opened = own(handle);
  return number;
}

DWORD linkRelative(const Handle& file, const Handle& directory, const std::string& name) {
  return giveName(file, Request::Link, 0, directory, name);
}

DWORD renameRelative(const Handle& file, const Handle& directory, const std::string& name) {
  DWORD number = 0;
  for (const ULONG flags : {kReplace | kEvenIfOpen | kReplaceEvenIfReadOnly, kReplace | kEvenIfOpen}) {
    number = giveName(file, Request::RenameEx, flags, directory, name);
    if (!isUnsupported(number)) break;
  }
  if (isUnsupported(number)) number = giveName(file, Request::Rename, kReplace, directory, name);
  if (number != ERROR_ACCESS_DENIED) return number;
  const DWORD second = replaceInTwoSteps(file, directory, name);
  return isMissing(second) ? number : second;
}

DWORD removeRelative(const Handle& directory, const std::string& name) {
  Handle file;
  if (const DWORD number = openRelative(file, directory, name, DELETE)) return number;
  if (submit(file, Request::RemoveEx, kRemove | kEvenIfOpen | kRemoveEvenIfReadOnly) == 0) return 0;
  if (Handle writable; openRelative(writable, directory, name, FILE_WRITE_ATTRIBUTES) == 0)
    changeAttributes(writable, attribute::kReadOnly, 0);
  return submit(file, Request::Remove, BOOLEAN{TRUE});
}

}  // namespace zipwright::os
