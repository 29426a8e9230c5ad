#include "codec/gzip/zlib_stream.h"

#if ZIPWRIGHT_WITH_LIBDEFLATE
#include <libdeflate.h>
#else
#include <zlib.h>
#endif

#include "base/error.h"
#include "codec/deflate/tuned_encoder.h"
#include "codec/field_gatherer.h"

namespace zipwright::codec {
namespace {

constexpr size_t kHeaderSize = 2;
constexpr size_t kAdlerSize = 4;
constexpr unsigned kHeaderDivisor = 31;
constexpr uint8_t kHasDictionary = 0x20;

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
}

class ZlibDecoder final : public Decoder {
 public:
  explicit ZlibDecoder(const DecoderOptions& options)
      : dictionary_(options.dictionary.value_or(SharedBytes())), windowBits_(options.windowBits) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    headerRead_ = headerRead_ || readHeader(input, inputEnded);
    if (!headerRead_) return false;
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
  // False when it needs more input.
  bool readHeader(ByteView& input, bool inputEnded) {
    if (!field_.fill(input, kHeaderSize) && !inputEnded) return false;
    checkHeader(field_.held().first(std::min(field_.held().size(), kHeaderSize)));
    const int windowBits = 8 + (field_.held()[0] >> 4);
    // zlib writes 9 when it is asked for 8.
    if (windowBits > std::max(windowBits_, 9)) {
      fail(code::kLimitExceeded, "the zlib data needs a windowBits of " + std::to_string(windowBits) +
                                     ", and " + std::to_string(windowBits_) + " was given");
    }
    inflater_.limitWindow(std::max(windowBits_, windowBits));
    if ((field_.held()[1] & kHasDictionary) != 0) {
      if (!field_.fill(input, kHeaderSize + kAdlerSize)) {
        if (inputEnded) fail(code::kCorrupt, "the zlib data is truncated in its header");
        return false;
      }
      useDictionary(loadBig(field_.held().last(kAdlerSize)));
    }
    field_.take();
    return true;
  }

  void useDictionary(uint32_t expected) {
    const std::string need = "the zlib data needs a preset dictionary with Adler-32 " + hex32(expected);
    if (dictionary_.view.empty()) fail(code::kUnsupported, need + ", and none was given");
    const uint32_t found = updateAdler32(dictionary_.view, kEmptyAdler.checksum);
    if (found != expected) fail(code::kUnsupported, need + ", but the one given has " + hex32(found));
    inflater_.setDictionary(dictionary_.view);
  }

  SharedBytes dictionary_;
  int windowBits_;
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
  if (options.tuning.needsZlib()) return makeTunedEncoder(Format::Zlib, options);
  return makeFramedEncoder(zlibFrame(options), options);
}

std::unique_ptr<Decoder> makeZlibDecoder(const DecoderOptions& options) {
  return std::make_unique<ZlibDecoder>(options);
}

}  // namespace zipwright::codec
