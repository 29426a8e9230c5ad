#pragma once

#include <exception>
#include <string>
#include <string_view>
#include <utility>

namespace zipwright {

// The codes of our own; system failures carry their errno name ("ENOENT").
namespace code {
constexpr std::string_view kNotAnArchive = "NOT_AN_ARCHIVE";
constexpr std::string_view kCorrupt = "CORRUPT";
constexpr std::string_view kUnsupported = "UNSUPPORTED";
constexpr std::string_view kPasswordRequired = "PASSWORD_REQUIRED";
constexpr std::string_view kWrongPassword = "WRONG_PASSWORD";
constexpr std::string_view kUnsafePath = "UNSAFE_PATH";
constexpr std::string_view kLimitExceeded = "LIMIT_EXCEEDED";
constexpr std::string_view kAborted = "ABORTED";
constexpr std::string_view kInvalid = "EINVAL";
}  // namespace code

// The one exception that native code throws, std::bad_alloc aside. The message gives the cause, with
// what was expected and found; the layers that know the file and the entry add them on the way out.
struct Error : std::exception {
  Error(std::string_view code, std::string message, std::string path = {}, std::string entry = {})
      : code(code), message(std::move(message)), path(std::move(path)), entry(std::move(entry)) {}

  const char* what() const noexcept override { return message.c_str(); }
  bool isAccessDenied() const { return code == "EACCES" || code == "EPERM"; }

  // The exception being handled, whatever its type.
  static Error current();

  std::string code;
  std::string message;
  std::string path;
  std::string entry;
};

[[noreturn]] void fail(std::string_view code, std::string message);

// Runs `work`, and names the file and the entry in an Error that does not name them yet.
template <typename Work>
decltype(auto) withContext(std::string_view path, std::string_view entry, Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (Error& error) {
    if (error.path.empty()) error.path = path;
    if (error.entry.empty()) error.entry = entry;
    throw;
  }
}

// Eight upper-case digits, as checksums appear in messages.
std::string hex32(unsigned value);

}  // namespace zipwright
