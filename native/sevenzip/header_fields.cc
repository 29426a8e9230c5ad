#include "sevenzip/header_fields.h"

#include <bit>

#include "zip/limits.h"

namespace zipwright::sevenzip {

void failHeader(const std::string& fault) { fail(code::kCorrupt, "the 7z header " + fault); }

// The leading ones of the first byte count the bytes that follow. Its other bits are the highest of the
// value.
uint64_t HeaderReader::number() {
  const uint8_t first = u8();
  const auto following = static_cast<unsigned>(std::countl_one(first));
  uint64_t value = following < 8 ? uint64_t{first & (0x7FU >> following)} << (8 * following) : 0;
  for (unsigned i = 0; i < following; ++i) value |= uint64_t{u8()} << (8 * i);
  return value;
}

uint64_t HeaderReader::size() {
  const uint64_t value = number();
  if (value > zip::kLargestNumber) failHeader("holds an impossible size or offset");
  return value;
}

ByteView HeaderReader::sizedBytes() { return bytes(count()); }

size_t HeaderReader::count() {
  const uint64_t value = number();
  if (value > remaining()) failHeader("is truncated");
  return static_cast<size_t>(value);
}

bool HeaderReader::accept(uint8_t property) {
  if (rest().empty() || rest()[0] != property) return false;
  skip(1);
  return true;
}

void HeaderReader::expect(uint8_t property) {
  const uint8_t found = u8();
  if (found != property)
    failHeader("is damaged: expected property " + std::to_string(property) + ", found " +
               std::to_string(found));
}

void HeaderReader::expectInline() {
  if (u8() != 0) fail(code::kUnsupported, "the 7z header keeps some of its fields in an external stream");
}

std::vector<bool> HeaderReader::bits(size_t count) {
  const ByteView packed = bytes((count + 7) / 8);
  std::vector<bool> values(count);
  for (size_t i = 0; i < count; ++i) values[i] = (packed[i / 8] & (0x80U >> (i % 8))) != 0;
  return values;
}

std::vector<bool> HeaderReader::definedBits(size_t count) {
  return u8() != 0 ? std::vector<bool>(count, true) : bits(count);
}

std::vector<std::optional<uint32_t>> HeaderReader::crcs(size_t count) {
  std::vector<std::optional<uint32_t>> values;
  for (const bool isDefined : definedBits(count))
    values.push_back(isDefined ? std::optional(u32()) : std::nullopt);
  return values;
}

}  // namespace zipwright::sevenzip
