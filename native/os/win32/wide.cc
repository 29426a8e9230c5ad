#include "os/win32/wide.h"

#include <array>
#include <bit>
#include <cstdint>

#include "base/error.h"

namespace zipwright::os {
namespace {

constexpr uint32_t kFirstPair = 0x10000;
constexpr uint32_t kHighSurrogate = 0xD800;
constexpr uint32_t kLowSurrogate = 0xDC00;
constexpr uint32_t kSurrogateMask = 0xFC00;
// The smallest character that needs each count of continuation bytes, and the first that is too large.
constexpr std::array<uint32_t, 5> kSmallest = {0, 0x80, 0x800, kFirstPair, 0x110000};

// An overlong form is refused too, since it could hide a separator from the checks on a name.
uint32_t takeCharacter(std::string_view& text) {
  const auto first = static_cast<uint8_t>(text[0]);
  const auto ones = static_cast<size_t>(std::countl_one(first));
  const size_t length = ones == 0 ? 1 : ones;
  bool valid = ones != 1 && length <= 4 && length <= text.size();
  uint32_t character = first & (0x7FU >> ones);
  for (size_t i = 1; valid && i < length; ++i) {
    valid = (text[i] & 0xC0) == 0x80;
    character = character << 6 | (text[i] & 0x3FU);
  }
  if (!valid || character < kSmallest[length - 1] || character >= kSmallest.back())
    fail("EILSEQ", "the name is not valid UTF-8, so Windows cannot hold it");
  text.remove_prefix(length);
  return character;
}

void appendCharacter(std::string& out, uint32_t character) {
  unsigned more = 0;
  while (more < 3 && character >= kSmallest[more + 1]) ++more;
  out += static_cast<char>((more == 0 ? 0 : 0xFF80U >> more) | character >> (6 * more));
  while (more-- > 0) out += static_cast<char>(0x80 | (character >> (6 * more) & 0x3F));
}

}  // namespace

std::wstring toWide(std::string_view text) {
  std::wstring wide;
  wide.reserve(text.size());
  while (!text.empty()) {
    uint32_t character = takeCharacter(text);
    if (character >= kFirstPair) {
      wide += static_cast<wchar_t>(kHighSurrogate | (character - kFirstPair) >> 10);
      character = kLowSurrogate | (character & 0x3FF);
    }
    wide += static_cast<wchar_t>(character);
  }
  return wide;
}

std::string fromWide(std::wstring_view text) {
  std::string out;
  out.reserve(text.size());
  for (size_t i = 0; i < text.size(); ++i) {
    uint32_t character = text[i];
    if ((character & kSurrogateMask) == kHighSurrogate && i + 1 < text.size() &&
        (text[i + 1] & kSurrogateMask) == kLowSurrogate) {
      character = kFirstPair + ((character & 0x3FF) << 10 | (text[++i] & 0x3FFU));
    }
    appendCharacter(out, character);
  }
  return out;
}

std::wstring widePath(const std::string& path) {
  if (path.find('\0') != std::string::npos)
    throw Error(code::kInvalid, "the path holds a NUL character", path);
  return withContext(path, {}, [&] { return toWide(path); });
}

std::wstring fullPath(const std::string& path) {
  const std::wstring wide = widePath(path);
  return askForText(
      [&](wchar_t* out, DWORD size) { return GetFullPathNameW(wide.c_str(), size, out, nullptr); });
}

std::wstring systemPath(const std::string& path) {
  std::wstring full = fullPath(path);
  if (full.empty() || full.starts_with(LR"(\\?\)") || full.starts_with(LR"(\\.\)")) return full;
  return full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

}  // namespace zipwright::os
