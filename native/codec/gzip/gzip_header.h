#pragma once

// The header of a gzip member: RFC 1952, 2.3.

#include "codec/codec.h"
#include "codec/field_gatherer.h"

namespace zipwright::codec {

constexpr std::array<uint8_t, 2> kGzipMagic = {0x1F, 0x8B};

// The longest name or comment, read or written.
constexpr size_t kMaxGzipText = kMiB;

// A field that the format cannot hold is EINVAL.
Buffer encodeGzipHeader(const GzipHeader& header, int level);

// How many bytes resemblesGzipHeader() needs.
constexpr size_t kGzipProbeSize = 4;

// True for the start of a header of which one magic byte may be wrong. Junk passes 1 time in 250,000.
bool resemblesGzipHeader(ByteView start);

// Reads one header, from input that may be cut anywhere. The caller has checked the magic number.
class GzipHeaderReader {
 public:
  // True once the header is complete.
  bool read(ByteView& input);
  GzipHeader take() { return std::move(header_); }

 private:
  enum class Step : uint8_t { Fixed, ExtraSize, Extra, Name, Comment, Checksum, Done };

  bool readStep(ByteView& input);
  bool readFixed(ByteView& input);
  bool readExtraSize(ByteView& input);
  bool readExtra(ByteView& input);
  bool readChecksum(ByteView& input);

  Step step_ = Step::Fixed;
  FieldGatherer field_;
  uint8_t flags_ = 0;
  size_t extraSize_ = 0;
  uint32_t crc_ = 0;
  GzipHeader header_;
};

}  // namespace zipwright::codec
