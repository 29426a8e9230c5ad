#include "codec/signature.h"

#include <bit>

#include "base/little_endian.h"
#include "codec/codec_table.h"

namespace zipwright::codec {
namespace {

// RFC 8878, 3.1.2. Files from pzstd begin with one.
bool isSkippableZstdFrame(ByteView start) {
  return !start.empty() && (start[0] & 0xF0) == 0x50 && asText(start).substr(1).starts_with("\x2A\x4D\x18");
}

}  // namespace

std::optional<Format> formatOfSignature(ByteView start) {
  for (const Codec& codec : everyCodec()) {
    if (!codec.signature.empty() && asText(start).starts_with(codec.signature)) return codec.format;
  }
  if (isSkippableZstdFrame(start)) return Format::Zstd;
  return std::nullopt;
}

std::optional<Format> formatOfCutSignature(ByteView data) {
  for (const Codec& codec : everyCodec()) {
    if (!data.empty() && codec.signature.starts_with(asText(data))) return codec.format;
  }
  return std::nullopt;
}

// RFC 1950, 2.2.
bool beginsLikeZlib(ByteView start) {
  return start.size() >= 2 && (start[0] & 0x8F) == 8 && (start[0] << 8 | start[1]) % 31 == 0;
}

// Writers round the dictionary's size to 2^n, 3 * 2^n or whole mebibytes, and the range coder begins with 0.
bool beginsLikeLzmaFile(ByteView start) {
  if (start.size() < kLzmaFileProbeSize) return false;
  FieldReader fields(start, "the LZMA header");
  const uint8_t contextBits = fields.u8();
  const uint32_t dictionary = fields.u32();
  const uint64_t size = fields.u64();
  if (contextBits >= 9 * 5 * 5 || dictionary < 4 * kKiB || fields.u8() != 0) return false;
  const bool isRounded = dictionary >> std::countr_zero(dictionary) <= 3 || dictionary % kMiB == 0;
  return (isRounded || dictionary == UINT32_MAX) && (size >> 40 == 0 || size == UINT64_MAX);
}

}  // namespace zipwright::codec
