#pragma once

// What the Win32 files share.

#include <windows.h>

#include <string>

#include "os/file.h"

// Missing from mingw-w64 10.
#ifndef ERROR_DIRECTORY_NOT_SUPPORTED
#define ERROR_DIRECTORY_NOT_SUPPORTED 336
#endif
#ifndef ERROR_ELEVATION_REQUIRED
#define ERROR_ELEVATION_REQUIRED 740
#endif
#ifndef ERROR_DISK_QUOTA_EXCEEDED
#define ERROR_DISK_QUOTA_EXCEEDED 1295
#endif

namespace zipwright::os {

// "cannot <action>: <cause>", under the nearest errno name.
[[noreturn]] void failCall(const char* action, const std::string& path, DWORD number = GetLastError());

inline bool isMissing(DWORD number) {
  return number == ERROR_FILE_NOT_FOUND || number == ERROR_PATH_NOT_FOUND || number == ERROR_DELETE_PENDING;
}

// The file system, or this version of Windows, does not know the request.
inline bool isUnsupported(DWORD number) {
  return number == ERROR_NOT_SUPPORTED || number == ERROR_INVALID_FUNCTION ||
         number == ERROR_INVALID_PARAMETER || number == ERROR_CALL_NOT_IMPLEMENTED;
}

// No open file of ours stops another program reading, writing, renaming or removing it.
constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

inline HANDLE native(const Handle& handle) { return reinterpret_cast<HANDLE>(handle.get()); }
// INVALID_HANDLE_VALUE becomes Handle::kNone.
inline Handle own(HANDLE handle) { return Handle(reinterpret_cast<intptr_t>(handle)); }
inline bool isOpen(const Handle& handle) { return handle.get() != Handle::kNone; }

// Opens a file or a directory that exists, following links. On failure, GetLastError says why.
Handle openPath(const std::string& path, DWORD access);
// The path that `handle` has now, with no link in it. Empty where the file system cannot say.
std::wstring finalPathOf(const Handle& handle);

// A symbolic link or a junction is seen as such only through a handle opened on the link itself.
FileInfo infoByHandle(const Handle& handle, const std::string& path);
void setModifiedByHandle(const Handle& handle, int64_t modifiedMs, const std::string& path);
// Gives the attributes in `mask` their values in `wanted`. On failure, GetLastError says why.
bool changeAttributes(const Handle& handle, DWORD mask, DWORD wanted);

// Throws unless the call succeeded or the file system keeps no such attribute.
void checkAttributeCall(bool succeeded, const char* action, const std::string& path);

// Windows counts in 100 ns from 1601.
constexpr int64_t kTicksPerMs = 10'000;
constexpr int64_t kMsBefore1970 = 11'644'473'600'000;
FILETIME toFileTime(int64_t unixMs);
int64_t toUnixMs(FILETIME time);

}  // namespace zipwright::os
