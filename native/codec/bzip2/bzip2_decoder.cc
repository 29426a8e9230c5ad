#include "codec/bzip2/bzip2.h"

#if ZIPWRIGHT_WITH_BZIP2

#include <algorithm>

#include "base/error.h"
#include "codec/bzip2/bzip2_format.h"
#include "codec/bzip2/bzip2_read_ahead.h"
#include "codec/tail.h"

namespace zipwright::codec {
namespace {

using namespace bzip2;

class Bzip2Decoder final : public Decoder {
 public:
  explicit Bzip2Decoder(const DecoderOptions& options)
      : tail_(Format::Bzip2, options.padding), readAhead_(window_, options.threads) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    while (stage_ != Stage::Trailing) {
      if (stage_ == Stage::Output) {
        if (!writeBlock(output)) return false;
        continue;
      }
      const bool windowIsFinal = inputEnded && input.empty();
      if (advance(windowIsFinal, !input.empty())) continue;
      if (windowIsFinal) fail(code::kCorrupt, "the bzip2 data is truncated");
      if (input.empty()) return false;
      window_.slide(input, position_);
    }
    tail_.take(input);
    return inputEnded;
  }

  void expectNoMoreInput() override { inputIsLast_ = true; }
  std::string warning() const override { return tail_.warning(); }

 private:
  enum class Stage : uint8_t { Header, Marker, Parse, Output, Trailing };

  bool has(uint64_t bits) const { return position_ + bits <= window_.end(); }

  // A sender that flushes stops there, and more may be long in coming.
  bool windowEndsStream() const {
    for (uint64_t size = kMarkerBits + kCrcBits; size < kMarkerBits + kCrcBits + 8 && has(size); ++size) {
      if (window_.bitsAt(window_.end() - size, kMarkerBits) == kEndMarker) return true;
    }
    return false;
  }

  // False when it needs more input.
  bool advance(bool windowIsFinal, bool inputIsAtHand) {
    if (stage_ == Stage::Header) return readHeader(windowIsFinal);
    if (stage_ == Stage::Parse) return parseBlock();
    if (!has(kMarkerBits + kCrcBits)) return false;
    const uint64_t marker = window_.bitsAt(position_, kMarkerBits);
    const auto crc = static_cast<uint32_t>(window_.bitsAt(position_ + kMarkerBits, kCrcBits));
    if (marker == kEndMarker) {
      endStream(crc);
      return true;
    }
    if (marker != kBlockMarker) fail(code::kCorrupt, "the bzip2 data is damaged: a block has no marker");
    // Waiting for a block while the pool is short of work would leave threads idle.
    const bool poolIsShort = readAhead_.scan(position_, digit_) && !windowIsFinal;
    if (poolIsShort && (inputIsAtHand || !(inputIsLast_ || readAhead_.nextIsReady() || windowEndsStream())))
      return false;
    block_ = readAhead_.take(position_, digit_);
    position_ += block_->bitsTaken();
    streamCrc_ = addToStreamCrc(streamCrc_, crc);
    stage_ = Stage::Parse;
    return true;
  }

  bool readHeader(bool windowIsFinal) {
    ByteView bytes = window_.from(position_);
    if (const std::optional<int> digit = blockSizeDigit(bytes)) {
      digit_ = *digit;
      streamCrc_ = 0;
      position_ += kHeaderSize * 8;
      stage_ = Stage::Marker;
      return true;
    }
    const bool headerIsCut = kSignature.starts_with(asText(bytes));
    if (position_ == 0) {
      if (headerIsCut) return false;
      fail(code::kNotAnArchive, "the data does not begin with the bzip2 signature");
    }
    if (has(kHeaderSize * 8 + kMarkerBits)) {
      if (window_.bitsAt(position_ + kHeaderSize * 8, kMarkerBits) == kBlockMarker) {
        fail(code::kCorrupt, "the header of a later bzip2 stream is damaged");
      }
    } else if (!windowIsFinal || (headerIsCut && !bytes.empty())) {
      return false;
    }
    tail_.take(bytes);
    stage_ = Stage::Trailing;
    return true;
  }

  bool parseBlock() {
    if (!block_->parsed()) {
      const uint64_t before = block_->bitsTaken();
      block_->parse(window_.from(position_), position_ % 8);
      position_ += block_->bitsTaken() - before;
    }
    if (block_->parsed()) stage_ = Stage::Output;
    return block_->parsed();
  }

  bool writeBlock(MutableBytes& output) {
    const size_t room = output.size();
    const bool complete = block_->read(output);
    readAhead_.noteOutput(room - output.size());
    if (!complete) return false;
    block_.reset();
    // libbz2 has seen a marker within the last byte that it took, but does not say at which bit.
    position_ = window_.findMarker(position_ - 7).value();
    stage_ = Stage::Marker;
    return true;
  }

  void endStream(uint32_t expectedCrc) {
    if (expectedCrc != streamCrc_) {
      fail(code::kCorrupt,
           "the bzip2 stream's CRC is " + hex32(streamCrc_) + ", expected " + hex32(expectedCrc));
    }
    position_ = (position_ + kMarkerBits + kCrcBits + 7) / 8 * 8;
    stage_ = Stage::Header;
  }

  Stage stage_ = Stage::Header;
  bool inputIsLast_ = false;
  Window window_;
  uint64_t position_ = 0;
  int digit_ = 0;
  uint32_t streamCrc_ = 0;
  std::unique_ptr<BlockDecoder> block_;
  Tail tail_;
  ReadAhead readAhead_;
};

}  // namespace

std::unique_ptr<Decoder> makeBzip2Decoder(const DecoderOptions& options) {
  return std::make_unique<Bzip2Decoder>(options);
}

}  // namespace zipwright::codec

#endif
