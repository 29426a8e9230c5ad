#pragma once

// Between UTF-8 and the UTF-16 of the system's calls. A name on disk may hold half a surrogate pair, which
// becomes three bytes as if it were a character (WTF-8), so that every name that is listed can be opened.

#include <windows.h>

#include <string>
#include <string_view>

namespace zipwright::os {

// Bytes that are not UTF-8 are EILSEQ.
std::wstring toWide(std::string_view text);
std::string fromWide(std::wstring_view text);

// As toWide, and a NUL, which would silently shorten the path, is EINVAL.
std::wstring widePath(const std::string& path);
// Absolute, with "." and ".." resolved.
std::wstring fullPath(const std::string& path);
// As fullPath, in the \\?\ form, which has no limit of 260 characters.
std::wstring systemPath(const std::string& path);

// For the calls that return the length they wrote, or the room they need. Empty when the call fails.
template <typename Call>
std::wstring askForText(Call call) {
  for (std::wstring text(MAX_PATH, L'\0');;) {
    const DWORD length = call(text.data(), static_cast<DWORD>(text.size()));
    const bool fitted = length < text.size();
    text.resize(fitted ? length : size_t{length} * 2);
    if (fitted) return text;
  }
}

}  // namespace zipwright::os
