#include "codec/gzip/gzip.h"

#include "base/little_endian.h"
#include "codec/crc32.h"
#include "codec/gzip/gzip_header.h"
#include "codec/tail.h"

namespace zipwright::codec {
namespace {

constexpr size_t kTrailerSize = 8;
constexpr Tally kEmptyTally = {crc32, 0};

class GzipDecoder final : public Decoder {
 public:
  explicit GzipDecoder(const DecoderOptions& options) : tail_(Format::Gzip, options.padding) {
    inflater_.limitWindow(options.windowBits);
  }

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    try {
      while (step_ != Step::Tail) {
        if (!advance(input, output, inputEnded)) return false;
      }
    } catch (Error& error) {
      if (membersRead_ > 0) error.message += " (in member " + std::to_string(membersRead_ + 1) + ")";
      throw;
    }
    ByteView probed = field_.take();
    tail_.take(probed);
    tail_.take(input);
    return inputEnded;
  }

  const GzipHeader* gzipHeader() const override { return firstHeader_ ? &*firstHeader_ : nullptr; }
  std::string warning() const override { return tail_.warning(); }

  std::unique_ptr<Decoder> clone() const override {
    if (step_ != Step::Data) return nullptr;
    auto copy = std::make_unique<GzipDecoder>(DecoderOptions());
    copy->step_ = step_;
    copy->membersRead_ = membersRead_;
    copy->tally_ = tally_;
    copy->inflater_.continueFrom(inflater_);
    return copy;
  }

 private:
  enum class Step : uint8_t { Probe, Header, Data, Trailer, Tail };

  // False when it needs more input or more room.
  bool advance(ByteView& input, MutableBytes& output, bool inputEnded) {
    switch (step_) {
      case Step::Probe:
        if (!field_.fill(input, kGzipProbeSize) && !inputEnded) return false;
        step_ = beginMember(field_.held()) ? Step::Header : Step::Tail;
        if (step_ == Step::Header) field_.take();
        return true;
      case Step::Header:
        if (!headerReader_.read(input)) return awaitInput(inputEnded, "header");
        if (!firstHeader_) firstHeader_ = headerReader_.take();
        step_ = Step::Data;
        return true;
      case Step::Data:
        if (!inflateTallied(inflater_, tally_, input, output, inputEnded)) return false;
        step_ = Step::Trailer;
        return true;
      default:
        if (!field_.fill(input, kTrailerSize)) return awaitInput(inputEnded, "trailer");
        checkTrailer(field_.take());
        ++membersRead_;
        step_ = Step::Probe;
        return true;
    }
  }

  static bool awaitInput(bool inputEnded, const char* part) {
    if (inputEnded) fail(code::kCorrupt, std::string("the gzip data is truncated in its ") + part);
    return false;
  }

  // False at the end of the input, or at junk after a member.
  bool beginMember(ByteView start) {
    const ByteView magic = start.first(std::min(start.size(), kGzipMagic.size()));
    if (magic.empty() || !std::equal(magic.begin(), magic.end(), kGzipMagic.begin())) {
      if (membersRead_ > 0 && !resemblesGzipHeader(start)) return false;
      const std::string fault = "expected the magic number 1F 8B, found " + hexBytes(magic);
      if (membersRead_ == 0) fail(code::kNotAnArchive, "not gzip data: " + fault);
      fail(code::kCorrupt, "the gzip header is damaged: " + fault);
    }
    headerReader_ = {};
    headerReader_.read(start);
    inflater_.restart();
    tally_ = kEmptyTally;
    return true;
  }

  void checkTrailer(ByteView trailer) const {
    FieldReader fields(trailer, "the gzip trailer");
    const uint32_t crc = fields.u32();
    const uint32_t size = fields.u32();
    if (crc != tally_.checksum) {
      fail(code::kCorrupt,
           "the gzip data is damaged: expected CRC-32 " + hex32(crc) + ", found " + hex32(tally_.checksum));
    }
    if (size != static_cast<uint32_t>(tally_.size)) {
      fail(code::kCorrupt, "the gzip data is damaged: expected a size of " + std::to_string(size) +
                               " bytes (modulo 4 GiB), found " + std::to_string(tally_.size));
    }
  }

  Step step_ = Step::Probe;
  uint64_t membersRead_ = 0;
  FieldGatherer field_;
  GzipHeaderReader headerReader_;
  std::optional<GzipHeader> firstHeader_;
  Tally tally_ = kEmptyTally;
  Inflater inflater_{DeflateVariant::Deflate};
  Tail tail_;
};

}  // namespace

Frame gzipFrame(const EncoderOptions& options) {
  return {encodeGzipHeader(options.gzip, options.level), kEmptyTally,
          [](const Tally& tally, Buffer& out) { FieldWriter(out).u32(tally.checksum).u32(tally.size); }};
}

std::unique_ptr<Encoder> makeGzipEncoder(const EncoderOptions& options) {
  return makeFramedEncoder(gzipFrame(options), options);
}

std::unique_ptr<Decoder> makeGzipDecoder(const DecoderOptions& options) {
  return std::make_unique<GzipDecoder>(options);
}

}  // namespace zipwright::codec
