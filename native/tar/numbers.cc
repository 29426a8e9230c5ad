#include "tar/numbers.h"

#include <algorithm>
#include <charconv>
#include <limits>

namespace zipwright::tar {
namespace {

// GNU's form for what octal cannot hold: a marker bit, then big-endian two's complement.
std::optional<int64_t> parseBase256(ByteView field) {
  constexpr int64_t kLargest = std::numeric_limits<int64_t>::max() / 256;
  int64_t value = (field[0] & 0x3F) - (field[0] & 0x40);
  for (const uint8_t byte : field.subspan(1)) {
    if (value > kLargest || value < -kLargest) return std::nullopt;
    value = value * 256 + byte;
  }
  return value;
}

}  // namespace

std::optional<int64_t> parseDigits(std::string_view text, int base) {
  int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::optional<int64_t> parseNumber(ByteView field) {
  if ((field[0] & 0x80) != 0) return parseBase256(field);
  std::string_view text = asText(field);
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  text = text.substr(0, text.find_first_of(std::string_view(" \0", 2)));
  return text.empty() ? 0 : parseDigits(text, 8);
}

}  // namespace zipwright::tar
