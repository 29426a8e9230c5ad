#include "codec/gzip/zlib_stream.h"

#if ZIPWRIGHT_WITH_LIBDEFLATE
#include <libdeflate.h>
#else
#include <zlib.h>
#endif

#include "base/error.h"
#include "codec/field_gatherer.h"

namespace zipwright::codec {
namespace {

constexpr size_t kHeaderSize = 2;
constexpr size_t kAdlerSize = 4;
constexpr unsigned kHeaderDivisor = 31;

uint32_t updateAdler32(ByteView bytes, uint32_t checksum) {
  if (bytes.empty()) return checksum;
#if ZIPWRIGHT_WITH_LIBDEFLATE
  return libdeflate_adler32(checksum, bytes.data(), bytes.size());
#else
  return static_cast<uint32_t>(adler32_z(checksum, bytes.data(), bytes.size()));
#endif
}

constexpr Tally kEmptyAdler = {updateAdler32, 1};

uint32_t loadBig(ByteView bytes) {
  uint32_t value = 0;
  for (const uint8_t byte : bytes) value = value << 8 | byte;
  return value;
}

void appendBig(uint32_t value, size_t size, Buffer& out) {
  for (uint8_t& byte : out.extend(size)) byte = static_cast<uint8_t>(value >> (8 * --size));
}

// `header` is short when the input ended inside it.
void checkHeader(ByteView header) {
  const bool namesDeflate = !header.empty() && (header[0] & 0x8F) == 8;
  if (!namesDeflate || (header.size() == kHeaderSize && loadBig(header) % kHeaderDivisor != 0)) {
    fail(code::kNotAnArchive, "not zlib data: expected a header such as 78 9C, found " + hexBytes(header));
  }
  if (header.size() < kHeaderSize) fail(code::kCorrupt, "the zlib data is truncated in its header");
  if ((header[1] & 0x20) != 0) fail(code::kUnsupported, "the zlib data needs a preset dictionary");
}

class ZlibDecoder final : public Decoder {
 public:
  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    if (!headerRead_) {
      if (!field_.fill(input, kHeaderSize) && !inputEnded) return false;
      checkHeader(field_.take());
      headerRead_ = true;
    }
    if (!inflateTallied(inflater_, tally_, input, output, inputEnded)) return false;
    if (!field_.fill(input, kAdlerSize)) {
      if (inputEnded) fail(code::kCorrupt, "the zlib data is truncated in its checksum");
      return false;
    }
    const uint32_t expected = loadBig(field_.held());
    if (expected != tally_.checksum) {
      fail(code::kCorrupt, "the zlib data is damaged: expected Adler-32 " + hex32(expected) + ", found " +
                               hex32(tally_.checksum));
    }
    return true;
  }

 private:
  bool headerRead_ = false;
  FieldGatherer field_;
  Tally tally_ = kEmptyAdler;
  Inflater inflater_{DeflateVariant::Deflate};
};

}  // namespace

Frame zlibFrame(const EncoderOptions& options) {
  constexpr unsigned kDeflateWith32KiB = 0x78;
  constexpr std::array<unsigned, kMaxLevel + 1> kEfforts = {0, 0, 1, 1, 1, 1, 2, 3, 3, 3};
  const unsigned header = kDeflateWith32KiB << 8 | kEfforts.at(options.level) << 6;
  Frame frame{
      {}, kEmptyAdler, [](const Tally& tally, Buffer& out) { appendBig(tally.checksum, kAdlerSize, out); }};
  appendBig(header + kHeaderDivisor - header % kHeaderDivisor, kHeaderSize, frame.header);
  return frame;
}

std::unique_ptr<Encoder> makeZlibEncoder(const EncoderOptions& options) {
  return makeFramedEncoder(zlibFrame(options), options);
}

std::unique_ptr<Decoder> makeZlibDecoder(const DecoderOptions& /*options*/) {
  return std::make_unique<ZlibDecoder>();
}

}  // namespace zipwright::codec
