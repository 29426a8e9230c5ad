#include "os/file.h"

#include <algorithm>
#include <vector>

#include "os/win32/calls.h"
#include "os/win32/wide.h"

namespace zipwright::os {
namespace {

// Network file systems refuse much larger transfers.
constexpr size_t kLargestTransfer = 16 * kMiB;

OVERLAPPED positionAt(uint64_t offset) {
  OVERLAPPED position{};
  position.Offset = static_cast<DWORD>(offset);
  position.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return position;
}

// Calls ReadFile or WriteFile until all of `bytes` have moved or it moves none. Returns how many did.
template <typename Call, typename Bytes>
size_t transferAll(Call call, const Handle& handle, Bytes bytes, std::optional<uint64_t> offset,
                   const std::string& path) {
  constexpr bool kReading = std::is_same_v<Bytes, MutableBytes>;
  size_t done = 0;
  while (done < bytes.size()) {
    OVERLAPPED position = positionAt(offset.value_or(0) + done);
    const auto wanted = static_cast<DWORD>(std::min(bytes.size() - done, kLargestTransfer));
    DWORD count = 0;
    if (!call(native(handle), bytes.data() + done, wanted, &count, offset ? &position : nullptr)) {
      const DWORD number = GetLastError();
      if (kReading && (number == ERROR_HANDLE_EOF || number == ERROR_BROKEN_PIPE)) break;
      failCall(kReading ? "read the file" : "write the file", path, number);
    }
    if (count == 0) break;
    done += count;
  }
  if (!kReading && done < bytes.size()) failCall("write the file", path, ERROR_DISK_FULL);
  return done;
}

bool isDirectory(const std::string& path) {
  const DWORD attributes = GetFileAttributesW(systemPath(path).c_str());
  return attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0;
}

// Where it is not allowed, the file keeps what it inherited from its folder.
void copyAccessList(const Handle& from, const Handle& to) {
  DWORD size = 0;
  GetKernelObjectSecurity(native(from), DACL_SECURITY_INFORMATION, nullptr, 0, &size);
  std::vector<uint8_t> descriptor(size);
  const Handle writable = own(ReOpenFile(native(to), WRITE_DAC, kShareAll, 0));
  if (size > 0 && isOpen(writable) &&
      GetKernelObjectSecurity(native(from), DACL_SECURITY_INFORMATION, descriptor.data(), size, &size)) {
    SetKernelObjectSecurity(native(writable), DACL_SECURITY_INFORMATION, descriptor.data());
  }
}

}  // namespace

Handle::~Handle() {
  if (value_ != kNone) CloseHandle(native(*this));
}

File File::open(const std::string& path, Access access) {
  const DWORD rights = (access == Access::Write ? 0 : GENERIC_READ) |
                       (access == Access::Read ? 0 : GENERIC_WRITE) | FILE_READ_ATTRIBUTES;
  const std::wstring wide = systemPath(path);
  Handle handle = own(CreateFileW(wide.c_str(), rights, kShareAll, nullptr, OPEN_EXISTING, 0, nullptr));
  if (const DWORD number = GetLastError(); !isOpen(handle))
    failCall("open the file", path, isDirectory(path) ? ERROR_DIRECTORY_NOT_SUPPORTED : number);
  return {std::move(handle), path};
}

FileInfo File::info() const { return infoByHandle(handle_, path_); }

size_t File::read(MutableBytes out) { return transferAll(ReadFile, handle_, out, {}, path_); }

size_t File::readAt(uint64_t offset, MutableBytes out) const {
  return transferAll(ReadFile, handle_, out, offset, path_);
}

void File::write(ByteView bytes) { transferAll(WriteFile, handle_, bytes, {}, path_); }

void File::writeAt(uint64_t offset, ByteView bytes) { transferAll(WriteFile, handle_, bytes, offset, path_); }

void File::truncate(uint64_t size) {
  FILE_END_OF_FILE_INFO end{};
  end.EndOfFile.QuadPart = static_cast<int64_t>(size);
  if (!SetFileInformationByHandle(native(handle_), FileEndOfFileInfo, &end, sizeof end))
    failCall("resize the file", path_);
}

void File::sync() { checkAttributeCall(FlushFileBuffers(native(handle_)) != 0, "sync the file", path_); }

void File::setMode(uint32_t mode) {
  const DWORD wanted = (mode & 0200) != 0 ? 0 : attribute::kReadOnly;
  checkAttributeCall(changeAttributes(handle_, attribute::kReadOnly, wanted), "set the permissions", path_);
}

void File::setModified(int64_t modifiedMs, uint32_t /*extraNanoseconds*/) {
  setModifiedByHandle(handle_, modifiedMs, path_);
}

void File::setAttributes(uint32_t attributes) {
  // A new file has neither.
  if (const DWORD wanted = attributes & (attribute::kHidden | attribute::kSystem); wanted != 0)
    checkAttributeCall(changeAttributes(handle_, wanted, wanted), "set the attributes", path_);
}

void File::copyPermissionsFrom(const std::string& path) {
  const Handle original = openPath(path, READ_CONTROL | FILE_READ_ATTRIBUTES);
  if (!isOpen(original)) return;
  const FileInfo info = infoByHandle(original, path);
  setAttributes(info.attributes);
  copyAccessList(original, handle_);
  setMode(info.mode);
}

bool File::tryLock() {
  // Windows enforces locks against readers too, so this one is on a byte that no file reaches.
  OVERLAPPED position = positionAt(uint64_t{1} << 62);
  if (LockFileEx(native(handle_), LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &position))
    return true;
  if (GetLastError() != ERROR_LOCK_VIOLATION) failCall("lock the file", path_);
  return false;
}

void File::close() {
  HANDLE handle = native(handle_);
  handle_.release();
  if (!CloseHandle(handle)) failCall("write the file", path_);
}

FileInfo infoOf(const std::string& path) {
  const std::optional<FileInfo> info = findInfo(path);
  if (!info) failCall("open the file", path, ERROR_FILE_NOT_FOUND);
  return *info;
}

std::optional<FileInfo> findInfo(const std::string& path) {
  // Merely opening a pipe would use up the connection that its server offers.
  if (const std::wstring full = fullPath(path); _wcsnicmp(full.c_str(), LR"(\\.\pipe\)", 9) == 0)
    return FileInfo{.type = FileType::Other, .mode = 0666};
  const Handle handle = openPath(path, FILE_READ_ATTRIBUTES);
  if (isOpen(handle)) return infoByHandle(handle, path);
  if (!isMissing(GetLastError())) failCall("open the file", path);
  return std::nullopt;
}

std::pair<std::string, std::string> resolveForWriting(const std::string& path) {
  const Handle existing = openPath(path, FILE_READ_ATTRIBUTES);
  std::wstring full = isOpen(existing) ? finalPathOf(existing) : L"";
  if (full.empty()) full = systemPath(path);
  const size_t nameStart = full.rfind(L'\\') + 1;
  return {fromWide(full.substr(0, nameStart)), fromWide(full.substr(nameStart))};
}

void clearArchiveAttribute(const std::string& path) {
  const Handle handle = openPath(path, FILE_READ_ATTRIBUTES | FILE_WRITE_ATTRIBUTES);
  checkAttributeCall(isOpen(handle) && changeAttributes(handle, attribute::kArchive, 0),
                     "clear the archive attribute", path);
}

}  // namespace zipwright::os
