#include "zip/local_header.h"

#include <algorithm>

#include "base/ascii.h"
#include "base/little_endian.h"

namespace zipwright::zip {
namespace {

constexpr const char* kWhat = "the local header";

struct FixedPart {
  Entry entry;
  size_t nameLength = 0;
  size_t extraLength = 0;
};

FixedPart readFixedPart(FieldReader& fields, uint64_t offset) {
  if (const uint32_t found = fields.u32(); found != signature::kLocalHeader) {
    fail(code::kCorrupt,
         "expected a local header at offset " + std::to_string(offset) + ", found " + hex32(found));
  }
  FixedPart part;
  part.entry.offset = offset;
  part.entry.versionNeeded = fields.u16();
  part.entry.flags = fields.u16();
  part.entry.method = fields.u16();
  part.entry.dosTime = fields.u32();
  part.entry.crc = fields.u32();
  part.entry.compressedSize = fields.u32();
  part.entry.size = fields.u32();
  part.nameLength = fields.u16();
  part.extraLength = fields.u16();
  return part;
}

}  // namespace

size_t localHeaderLength(ByteView start, uint64_t offset) {
  FieldReader fields(start, kWhat);
  const FixedPart part = readFixedPart(fields, offset);
  return kLocalHeaderSize + part.nameLength + part.extraLength;
}

Entry parseLocalHeader(ByteView header, uint64_t offset) {
  FieldReader fields(header, kWhat);
  FixedPart part = readFixedPart(fields, offset);
  part.entry.name = asText(fields.bytes(part.nameLength));
  part.entry.extra = fields.bytes(part.extraLength);
  return part.entry;
}

bool looksLikeLocalHeader(ByteView bytes) {
  constexpr unsigned kNewestVersion = 63;
  if (bytes.size() < kLocalHeaderSize || signatureAt(bytes, 0) != signature::kLocalHeader) return false;
  FieldReader fields(bytes, kWhat);
  const FixedPart part = readFixedPart(fields, 0);
  const ByteView name = fields.rest().first(std::min(fields.remaining(), part.nameLength));
  return (part.entry.versionNeeded & 0xFF) <= kNewestVersion && part.entry.method <= kAesMethod &&
         part.nameLength > 0 && std::ranges::find(name, 0) == name.end();
}

bool onlyFillsGap(const Entry& entry) {
  return entry.name.empty() && entry.compressedSize == 0 && entry.flags == 0;
}

size_t findSignature(ByteView bytes, size_t start) {
  const size_t at = asText(bytes).find("PK", start);
  return at != std::string_view::npos && bytes.size() - at >= kSignatureSize ? at : bytes.size();
}

uint32_t signatureAt(ByteView bytes, size_t at) {
  return at + kSignatureSize <= bytes.size() ? loadLittle<uint32_t>(bytes.data() + at) : 0;
}

bool isSameName(std::string_view local, std::string_view central) {
  if (local == central || (!isAscii(local) && !isAscii(central))) return true;
  const auto plain = [](char c) { return c == '\\' ? '/' : c; };
  return std::ranges::equal(local, central, {}, plain, plain);
}

}  // namespace zipwright::zip
