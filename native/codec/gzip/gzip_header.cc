#include "codec/gzip/gzip_header.h"

#include <algorithm>

#include "base/little_endian.h"
#include "codec/crc32.h"

namespace zipwright::codec {
namespace {

constexpr size_t kFixedSize = 10;
constexpr size_t kMaxExtra = 0xFFFF;
constexpr uint8_t kDeflateMethod = 8;
// The same on every platform, so that the output is too.
constexpr uint8_t kUnknownSystem = 255;

constexpr uint8_t kHasChecksum = 0x02;
constexpr uint8_t kHasExtra = 0x04;
constexpr uint8_t kHasName = 0x08;
constexpr uint8_t kHasComment = 0x10;
constexpr uint8_t kReservedFlags = 0xE0;

void checkSize(const std::string& field, size_t most, const std::string& what) {
  if (field.size() <= most) return;
  fail(code::kInvalid, "expected a gzip " + what + " of at most " + std::to_string(most) + " bytes, found " +
                           std::to_string(field.size()));
}

void writeText(FieldWriter& writer, const std::string& text, const std::string& what) {
  if (text.empty()) return;
  checkSize(text, kMaxGzipText, what);
  if (text.find('\0') != std::string::npos)
    fail(code::kInvalid, "a gzip " + what + " cannot hold a NUL byte");
  writer.bytes(asBytes(text)).u8(0);
}

bool readText(ByteView& input, std::string& text, const std::string& what) {
  const std::string_view part = asText(input).substr(0, asText(input).find('\0'));
  if (part.size() > kMaxGzipText - text.size()) {
    fail(code::kLimitExceeded,
         "the gzip " + what + " is longer than the limit of " + std::to_string(kMaxGzipText) + " bytes");
  }
  text += part;
  const bool ended = part.size() < input.size();
  input = input.subspan(part.size() + (ended ? 1 : 0));
  return ended;
}

uint8_t effortFlags(int level) {
  constexpr uint8_t kSlowest = 2;
  constexpr uint8_t kFastest = 4;
  if (level == kMaxLevel) return kSlowest;
  return level <= 1 ? kFastest : 0;
}

}  // namespace

Buffer encodeGzipHeader(const GzipHeader& header, int level) {
  checkSize(header.extra, kMaxExtra, "extra field");
  const unsigned flags = (header.extra.empty() ? 0 : kHasExtra) | (header.name.empty() ? 0 : kHasName) |
                         (header.comment.empty() ? 0 : kHasComment);
  Buffer out;
  out.reserve(kFixedSize);
  FieldWriter writer(out);
  writer.bytes(kGzipMagic).u8(kDeflateMethod).u8(flags).u32(header.modifiedSeconds);
  writer.u8(effortFlags(level)).u8(kUnknownSystem);
  if (!header.extra.empty()) writer.u16(header.extra.size()).bytes(asBytes(header.extra));
  writeText(writer, header.name, "file name");
  writeText(writer, header.comment, "comment");
  return out;
}

bool resemblesGzipHeader(ByteView start) {
  return start.size() >= kGzipProbeSize && (start[0] == kGzipMagic[0] || start[1] == kGzipMagic[1]) &&
         start[2] == kDeflateMethod && (start[3] & kReservedFlags) == 0;
}

bool GzipHeaderReader::read(ByteView& input) {
  while (step_ != Step::Done) {
    const ByteView before = input;
    const bool stepDone = readStep(input);
    if (step_ != Step::Checksum) crc_ = crc32(before.first(before.size() - input.size()), crc_);
    if (!stepDone) return false;
    step_ = static_cast<Step>(static_cast<int>(step_) + 1);
  }
  return true;
}

bool GzipHeaderReader::readStep(ByteView& input) {
  switch (step_) {
    case Step::Fixed:
      return readFixed(input);
    case Step::ExtraSize:
      return (flags_ & kHasExtra) == 0 || readExtraSize(input);
    case Step::Extra:
      return readExtra(input);
    case Step::Name:
      return (flags_ & kHasName) == 0 || readText(input, header_.name, "file name");
    case Step::Comment:
      return (flags_ & kHasComment) == 0 || readText(input, header_.comment, "comment");
    default:
      return (flags_ & kHasChecksum) == 0 || readChecksum(input);
  }
}

bool GzipHeaderReader::readFixed(ByteView& input) {
  if (!field_.fill(input, kFixedSize)) return false;
  FieldReader fields(field_.take(), "the gzip header");
  fields.skip(kGzipMagic.size());
  const uint8_t method = fields.u8();
  flags_ = fields.u8();
  header_.modifiedSeconds = fields.u32();
  if (method != kDeflateMethod) {
    fail(code::kCorrupt, "the gzip header is damaged: expected method 8, found " + std::to_string(method));
  }
  if ((flags_ & kReservedFlags) != 0) {
    fail(code::kCorrupt,
         "the gzip header is damaged: expected flags up to 1F, found " + hexBytes({&flags_, 1}));
  }
  return true;
}

bool GzipHeaderReader::readExtraSize(ByteView& input) {
  if (!field_.fill(input, sizeof(uint16_t))) return false;
  extraSize_ = loadLittle<uint16_t>(field_.take().data());
  return true;
}

bool GzipHeaderReader::readExtra(ByteView& input) {
  const size_t count = std::min(input.size(), extraSize_ - header_.extra.size());
  header_.extra += asText(input.first(count));
  input = input.subspan(count);
  return header_.extra.size() == extraSize_;
}

bool GzipHeaderReader::readChecksum(ByteView& input) {
  if (!field_.fill(input, sizeof(uint16_t))) return false;
  const auto expected = loadLittle<uint16_t>(field_.take().data());
  if (expected == (crc_ & 0xFFFF)) return true;
  fail(code::kCorrupt, "the gzip header is damaged: expected CRC-16 " + hex32(expected).substr(4) +
                           ", found " + hex32(crc_).substr(4));
}

}  // namespace zipwright::codec
