#include "codec/signature.h"

namespace zipwright::codec {
namespace {

using namespace std::string_view_literals;

constexpr std::pair<std::string_view, Format> kSignatures[] = {{"\x1F\x8B", Format::Gzip},
                                                               {"\x1F\x9D", Format::Lzw},
                                                               {"BZh", Format::Bzip2},
                                                               {"\xFD\x37zXZ\0"sv, Format::Xz},
                                                               {"\x28\xB5\x2F\xFD", Format::Zstd}};

// RFC 8878, 3.1.2. Files from pzstd begin with one.
bool isSkippableZstdFrame(ByteView start) {
  return !start.empty() && (start[0] & 0xF0) == 0x50 && asText(start).substr(1).starts_with("\x2A\x4D\x18");
}

}  // namespace

std::optional<Format> formatOfSignature(ByteView start) {
  for (const auto& [signature, format] : kSignatures) {
    if (asText(start).starts_with(signature)) return format;
  }
  if (isSkippableZstdFrame(start)) return Format::Zstd;
  return std::nullopt;
}

std::optional<Format> formatOfCutSignature(ByteView data) {
  for (const auto& [signature, format] : kSignatures) {
    if (!data.empty() && signature.starts_with(asText(data))) return format;
  }
  return std::nullopt;
}

// RFC 1950, 2.2.
bool beginsLikeZlib(ByteView start) {
  return start.size() >= 2 && (start[0] & 0x8F) == 8 && (start[0] << 8 | start[1]) % 31 == 0;
}

}  // namespace zipwright::codec
