// The .lzma format (lzma-file-format.txt of XZ Utils): a 13-byte header and one LZMA stream, with no
// checksum.

#include "codec/lzma/lzma_coders.h"

#if ZIPWRIGHT_WITH_LZMA

#include "base/little_endian.h"
#include "codec/dictionary_limit.h"
#include "codec/field_gatherer.h"
#include "codec/lzma/lzma_stream.h"
#include "codec/tail.h"

namespace zipwright::codec {
namespace {

class LzmaFileDecoder final : public Decoder {
 public:
  explicit LzmaFileDecoder(DecoderOptions options) : options_(std::move(options)) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    if (!begun_ && header_.fill(input, kFileHeaderSize)) begin();
    if (begun_) decodeStream(input, output, inputEnded || inputIsLast_);
    if (!streamEnded_) {
      if (inputEnded && !output.empty()) stream_.failWith(code::kCorrupt, "is truncated");
      return false;
    }
    tail_.take(unread_);
    tail_.take(input);
    return inputEnded;
  }

  void expectNoMoreInput() override { inputIsLast_ = true; }
  uint64_t dictionarySize() const override { return dictionarySize_; }

 private:
  static constexpr size_t kFileHeaderSize = kLzmaPropertiesSize + sizeof(uint64_t);
  // Told the size, liblzma 5.4 refuses an end marker that arrives in pieces. So this much input, which is
  // more than a marker takes, is held back until the input ends.
  static constexpr size_t kHeldBack = 32;

  void begin() {
    Buffer header(header_.take());
    FieldReader fields(header.view(), "the LZMA header");
    lzmaSettingsOf(fields.u8());  // only to name what is wrong with them
    const uint64_t requested = fields.u32();
    // An unknown size is the largest number.
    dictionarySize_ = dictionarySizeFor("LZMA", std::min(requested, fields.u64()), options_);
    storeLittle(header.data() + 1, static_cast<uint32_t>(dictionarySize_));
    stream_.check(lzma_alone_decoder(stream_.get(), UINT64_MAX));
    held_ = std::move(header);
    unread_ = held_.view();
    begun_ = true;
  }

  // Decodes until the output is full, the stream has ended or the input is used up.
  void decodeStream(ByteView& input, MutableBytes& output, bool inputIsLast) {
    while (!streamEnded_) {
      if (unread_.size() <= kHeldBack) refill(input);
      const size_t heldBack = inputIsLast && input.empty() ? 0 : std::min(kHeldBack, unread_.size());
      ByteView offered = unread_.first(unread_.size() - heldBack);
      streamEnded_ = stream_.run(offered, output);
      unread_ = unread_.last(offered.size() + heldBack);
      if (output.empty() || input.empty()) return;
    }
  }

  void refill(ByteView& input) {
    held_.dropFront(held_.size() - unread_.size());
    MutableBytes room = held_.extend(std::min(input.size(), 64 * kKiB));
    transfer(input, room);
    unread_ = held_.view();
  }

  DecoderOptions options_;
  FieldGatherer header_;
  Buffer held_;
  ByteView unread_;  // the end of `held_`
  uint64_t dictionarySize_ = 0;
  bool begun_ = false;
  bool inputIsLast_ = false;
  bool streamEnded_ = false;
  LzmaStream stream_{"LZMA"};
  Tail tail_{Format::LzmaFile, options_.padding};
};

}  // namespace

std::unique_ptr<Decoder> makeLzmaFileDecoder(const DecoderOptions& options) {
  return std::make_unique<LzmaFileDecoder>(options);
}

}  // namespace zipwright::codec

#endif
