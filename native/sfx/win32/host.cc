#include "sfx/host.h"

#include "base/ascii.h"
#include "base/error.h"
#include "base/little_endian.h"
#include "crypto/primitives.h"
#include "os/win32/calls.h"
#include "os/win32/wide.h"

// After windows.h.
#include <shellapi.h>

namespace zipwright::sfx::host {
namespace {

using os::fromWide;
using os::toWide;

// An installer that asks for an administrator can only be started this way. The class stops Windows
// from choosing another program by the file's extension.
os::Handle startElevated(const std::wstring& program, const std::wstring& parameters,
                         const std::wstring& directory) {
  SHELLEXECUTEINFOW request{};
  request.cbSize = sizeof request;
  request.fMask = SEE_MASK_NOCLOSEPROCESS | SEE_MASK_CLASSNAME | SEE_MASK_NOASYNC | SEE_MASK_FLAG_NO_UI;
  request.lpVerb = L"runas";
  request.lpClass = L"exefile";
  request.lpFile = program.c_str();
  request.lpParameters = parameters.c_str();
  request.lpDirectory = directory.c_str();
  request.nShow = SW_SHOWNORMAL;
  if (ShellExecuteExW(&request)) return os::own(request.hProcess);
  const DWORD number = GetLastError();
  if (number == ERROR_CANCELLED)
    fail(code::kAborted, "the user refused to run the program as an administrator");
  os::failCall("start the program", fromWide(program), number);
}

os::Handle start(const std::wstring& program, const std::wstring& parameters, const std::wstring& directory) {
  std::wstring commandLine = L'"' + program + L'"' + (parameters.empty() ? L"" : L" " + parameters);
  STARTUPINFOW startup{};
  startup.cb = sizeof startup;
  PROCESS_INFORMATION started{};
  // The standard streams are passed on. No file of ours is inheritable.
  if (CreateProcessW(program.c_str(), commandLine.data(), nullptr, nullptr, TRUE, 0, nullptr,
                     directory.c_str(), &startup, &started)) {
    CloseHandle(started.hThread);
    return os::own(started.hProcess);
  }
  const DWORD number = GetLastError();
  if (number != ERROR_ELEVATION_REQUIRED) os::failCall("start the program", fromWide(program), number);
  return startElevated(program, parameters, directory);
}

}  // namespace

std::string ownPath() {
  return fromWide(
      os::askForText([](wchar_t* out, DWORD size) { return GetModuleFileNameW(nullptr, out, size); }));
}

std::string absolutePath(const std::string& path) { return fromWide(os::fullPath(path)); }

std::optional<std::string> environmentVariable(const std::string& name) {
  const std::wstring wide = toWide(name);
  const std::wstring value = os::askForText(
      [&](wchar_t* out, DWORD size) { return GetEnvironmentVariableW(wide.c_str(), out, size); });
  return value.empty() ? std::nullopt : std::optional(fromWide(value));
}

// It inherits the access list of the user's own temporary folder.
std::string createTemporaryDirectory() {
  const std::string root =
      fromWide(os::askForText([](wchar_t* out, DWORD size) { return GetTempPathW(size, out); }));
  for (;;) {
    std::array<uint8_t, 4> random{};
    crypto::fillRandom(random);
    std::string path = root + "zipwright-" + hex32(loadLittle<uint32_t>(random.data()));
    if (CreateDirectoryW(os::systemPath(path).c_str(), nullptr)) return path;
    if (GetLastError() != ERROR_ALREADY_EXISTS) os::failCall("create the directory", path);
  }
}

std::vector<std::string> legacyEncodings(const std::string& password) {
  std::vector<std::string> encodings;
  if (isAscii(password)) return encodings;
  const std::wstring wide = toWide(password);
  for (const UINT codePage : {CP_ACP, CP_OEMCP}) {
    std::string& bytes = encodings.emplace_back(4 * wide.size(), '\0');
    bytes.resize(static_cast<size_t>(WideCharToMultiByte(codePage, 0, wide.data(),
                                                         static_cast<int>(wide.size()), bytes.data(),
                                                         static_cast<int>(bytes.size()), nullptr, nullptr)));
  }
  return encodings;
}

bool isSamePath(const std::string& a, const std::string& b) {
  return CompareStringOrdinal(toWide(a).c_str(), -1, toWide(b).c_str(), -1, TRUE) == CSTR_EQUAL;
}

int runProgram(const std::string& program, const std::string& parameters, const std::string& directory,
               bool wait) {
  // CreateProcess would hand these to cmd.exe, which reads commands in the parameters.
  if (const std::string name = lowerAscii(program); name.ends_with(".bat") || name.ends_with(".cmd"))
    throw Error("ENOEXEC", "a batch file needs a shell, so it is not started", program);
  const os::Handle process = start(os::widePath(program), toWide(parameters), os::widePath(directory));
  DWORD exitCode = 0;
  if (wait && (WaitForSingleObject(os::native(process), INFINITE) != WAIT_OBJECT_0 ||
               !GetExitCodeProcess(os::native(process), &exitCode))) {
    os::failCall("wait for the program", program);
  }
  return static_cast<int>(exitCode);
}

}  // namespace zipwright::sfx::host
