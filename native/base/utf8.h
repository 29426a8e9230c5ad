#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

namespace zipwright {

inline bool isAscii(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char byte) { return static_cast<uint8_t>(byte) < 0x80; });
}

// RFC 3629: the shortest form only, and no surrogates.
inline bool isUtf8(std::string_view text) {
  constexpr std::array<uint32_t, 5> kLeastOfLength = {0, 0, 0x80, 0x800, 0x10000};
  while (!text.empty()) {
    const auto first = static_cast<uint8_t>(text[0]);
    const auto length = static_cast<size_t>(std::countl_one(first));
    if (length == 1 || length > 4 || length > text.size()) return false;
    uint32_t point = first & (0x7FU >> length);
    for (size_t i = 1; i < length; ++i) {
      const auto next = static_cast<uint8_t>(text[i]);
      if ((next & 0xC0U) != 0x80) return false;
      point = point << 6 | (next & 0x3FU);
    }
    if (point < kLeastOfLength.at(length) || point > 0x10FFFF || (point >= 0xD800 && point <= 0xDFFF))
      return false;
    text.remove_prefix(std::max<size_t>(length, 1));
  }
  return true;
}

}  // namespace zipwright
