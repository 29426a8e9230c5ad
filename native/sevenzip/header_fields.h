#pragma once

#include <optional>
#include <vector>

#include "base/little_endian.h"

namespace zipwright::sevenzip {

[[noreturn]] void failHeader(const std::string& fault);

// Takes the fields of a header in order. Running out is CORRUPT.
class HeaderReader : public FieldReader {
 public:
  explicit HeaderReader(ByteView bytes) : FieldReader(bytes, "the 7z header") {}

  // "UINT64" of 7zFormat.txt, in one to nine bytes.
  uint64_t number();
  // A number that is a size or an offset.
  uint64_t size();
  // A length, and that many bytes.
  ByteView sizedBytes();
  // The number of records that follow, each of a byte or more.
  size_t count();

  // Takes the next byte only if it is this property.
  bool accept(uint8_t property);
  void expect(uint8_t property);
  // The byte that says whether the values follow here, or are in a stream of their own.
  void expectInline();

  std::vector<bool> bits(size_t count);
  // Which of `count` values follow: a byte that says "all", or else a bit for each.
  std::vector<bool> definedBits(size_t count);
  std::vector<std::optional<uint32_t>> crcs(size_t count);
};

}  // namespace zipwright::sevenzip
