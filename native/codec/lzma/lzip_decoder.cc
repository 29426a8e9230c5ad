// The lzip format, as its manual gives it: members of a header, an LZMA stream with an end marker, and a
// trailer.

#include "codec/lzma/lzma_coders.h"

#if ZIPWRIGHT_WITH_LZMA

#include "base/little_endian.h"
#include "codec/crc32.h"
#include "codec/dictionary_limit.h"
#include "codec/field_gatherer.h"
#include "codec/lzma/lzma_stream.h"
#include "codec/tail.h"

namespace zipwright::codec {
namespace {

class LzipDecoder final : public Decoder {
 public:
  explicit LzipDecoder(DecoderOptions options) : options_(std::move(options)) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    while (step_ != Step::Tail) {
      if (advance(input, output, inputEnded)) continue;
      if (inputEnded && !(step_ == Step::Data && output.empty()))
        stream_.failWith(code::kCorrupt, "is truncated");
      return false;
    }
    ByteView probed = field_.take();
    tail_.take(probed);
    tail_.take(input);
    return inputEnded;
  }

  uint64_t dictionarySize() const override { return largestDictionary_; }
  std::string warning() const override { return tail_.warning(); }

 private:
  enum class Step : uint8_t { Header, Data, Trailer, Tail };

  static constexpr std::string_view kMagic = "LZIP";
  static constexpr size_t kMemberHeaderSize = 6;
  static constexpr uint8_t kUsualContextBits = 0x5D;

  // False when it needs more input or more room.
  bool advance(ByteView& input, MutableBytes& output, bool inputEnded) {
    if (step_ == Step::Header) return readHeader(input, inputEnded);
    if (step_ == Step::Data) return readData(input, output);
    if (!field_.fill(input, trailerSize())) return false;
    checkTrailer(field_.take());
    isFirst_ = false;
    step_ = Step::Header;
    return true;
  }

  bool readHeader(ByteView& input, bool inputEnded) {
    const bool isWhole = field_.fill(input, kMemberHeaderSize);
    if (!isWhole && !inputEnded) return false;
    const std::string_view magic = asText(field_.held()).substr(0, kMagic.size());
    if (magic.empty() || !kMagic.starts_with(magic)) {
      if (isFirst_) stream_.failWith(code::kNotAnArchive, "does not begin with its signature");
      if (resemblesMagic(magic)) stream_.failWith(code::kCorrupt, "is damaged in a later member's header");
      step_ = Step::Tail;
    } else if (isWhole) {
      beginMember(field_.take());
    }
    return step_ != Step::Header;
  }

  // Taking a damaged header for junk would lose its member.
  static bool resemblesMagic(std::string_view found) {
    size_t matches = 0;
    for (size_t i = 0; i < found.size(); ++i) matches += found[i] == kMagic[i] ? 1 : 0;
    return matches >= 2;
  }

  void beginMember(ByteView header) {
    version_ = header[4];
    if (version_ > 1) stream_.failWith(code::kUnsupported, "is of a version after 1");
    // A power of two, less up to seven sixteenths of it.
    const uint64_t base = uint64_t{1} << (header[5] & 0x1F);
    const uint64_t requested = base - base / 16 * (header[5] >> 5);
    if (base < 4 * kKiB || base > 512 * kMiB)
      stream_.failWith(code::kCorrupt, "is damaged: its dictionary size is not from 4 KiB to 512 MiB");
    lzma_options_lzma settings = lzmaSettingsOf(kUsualContextBits);
    settings.dict_size = static_cast<uint32_t>(dictionarySizeFor("lzip", requested, options_));
    largestDictionary_ = std::max<uint64_t>(largestDictionary_, settings.dict_size);
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA1, &settings}, {LZMA_VLI_UNKNOWN, nullptr}};
    stream_.check(lzma_raw_decoder(stream_.get(), filters));
    crc_ = 0;
    step_ = Step::Data;
  }

  bool readData(ByteView& input, MutableBytes& output) {
    const ByteView room = output;
    const bool ended = stream_.run(input, output);
    crc_ = crc32(room.first(room.size() - output.size()), crc_);
    if (ended) step_ = Step::Trailer;
    return ended;
  }

  // Version 0 lacks the member's size.
  size_t trailerSize() const { return version_ == 0 ? 12 : 20; }

  void checkTrailer(ByteView trailer) {
    FieldReader fields(trailer, "the lzip trailer");
    const uint32_t crc = fields.u32();
    if (crc != crc_)
      fail(code::kCorrupt,
           "the lzip data is damaged: expected CRC-32 " + hex32(crc) + ", found " + hex32(crc_));
    checkSize("data", fields.u64(), stream_.get()->total_out);
    if (version_ > 0)
      checkSize("member", fields.u64(), kMemberHeaderSize + stream_.get()->total_in + trailerSize());
  }

  static void checkSize(const std::string& what, uint64_t expected, uint64_t found) {
    if (expected == found) return;
    fail(code::kCorrupt, "the lzip data is damaged: expected a " + what + " size of " +
                             std::to_string(expected) + " bytes, found " + std::to_string(found));
  }

  DecoderOptions options_;
  Step step_ = Step::Header;
  FieldGatherer field_;
  bool isFirst_ = true;
  uint8_t version_ = 0;
  uint32_t crc_ = 0;
  uint64_t largestDictionary_ = 0;
  LzmaStream stream_{"lzip"};
  Tail tail_{Format::Lzip, options_.padding};
};

}  // namespace

std::unique_ptr<Decoder> makeLzipDecoder(const DecoderOptions& options) {
  return std::make_unique<LzipDecoder>(options);
}

}  // namespace zipwright::codec

#endif
