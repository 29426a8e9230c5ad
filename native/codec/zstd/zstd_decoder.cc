#include "codec/zstd/zstd_coders.h"

#if ZIPWRIGHT_WITH_ZSTD

#include <bit>

#include "base/little_endian.h"
#include "codec/dictionary_limit.h"
#include "codec/field_gatherer.h"
#include "codec/zstd/zstd_status.h"

namespace zipwright::codec {
namespace {

class ZstdDecoder final : public Decoder {
 public:
  explicit ZstdDecoder(const DecoderOptions& options) : options_(options) {
    if (!context_) throw std::bad_alloc();
    // fitWindow applies our own limit.
    checkZstd(ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, ZSTD_WINDOWLOG_MAX));
  }

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    // libzstd counts calls that can do nothing, and fails after a few.
    if (!input.empty() || (outputWasFull_ && !output.empty())) {
      while ((inFrame_ || beginFrame(input)) && run(input, output)) {
      }
      outputWasFull_ = output.empty();
    }
    if (!inputEnded || !input.empty()) return false;
    if (!inFrame_ && header_.held().empty() && !first_) return true;
    if (!output.empty()) fail(code::kCorrupt, "the zstd data is truncated");
    return false;
  }

 private:
  // RFC 8878, 3.1.1.1.
  static constexpr size_t kMagicSize = 4;
  static constexpr size_t kDescriptorOffset = 4;
  static constexpr size_t kWindowOffset = 5;
  static constexpr uint8_t kSingleSegment = 0x20;

  bool beginFrame(ByteView& input) {
    if (!header_.fill(input, kMagicSize)) return false;
    const auto magic = loadLittle<uint32_t>(header_.held().data());
    if (magic == ZSTD_MAGICNUMBER) {
      if (!header_.fill(input, kDescriptorOffset + 1)) return false;
      const ByteView start = header_.held();
      if (!header_.fill(input, checkZstd(ZSTD_frameHeaderSize(start.data(), start.size())))) return false;
    } else if ((magic & ZSTD_MAGIC_SKIPPABLE_MASK) != ZSTD_MAGIC_SKIPPABLE_START) {
      if (first_) fail(code::kNotAnArchive, "the zstd data does not begin with its signature");
      fail(code::kCorrupt, "the zstd data is damaged: what follows a frame is not a frame");
    }
    inFrame_ = true;
    first_ = false;
    Buffer header(header_.take());
    if (magic == ZSTD_MAGICNUMBER) fitWindow(header.span());
    ByteView unread = header.view();
    MutableBytes noRoom;
    run(unread, noRoom);
    return true;
  }

  // libzstd allocates the window that the header names, so a smaller one is written into the header.
  void fitWindow(MutableBytes header) const {
    uint64_t window = 0;
    uint8_t& descriptor = header[kWindowOffset];
    const bool windowIsContent = (header[kDescriptorOffset] & kSingleSegment) != 0;
    if (windowIsContent) {
      window = ZSTD_getFrameContentSize(header.data(), header.size());
      if (options_.size && window > *options_.size)
        fail(code::kCorrupt, "a zstd frame is larger than the size declared for it");
    } else {
      window = (uint64_t{8} + (descriptor & 7)) << (ZSTD_WINDOWLOG_MIN - 3 + (descriptor >> 3));
    }
    // A window below the largest block would also limit the blocks.
    const uint64_t enough =
        std::bit_ceil(std::max<uint64_t>(dictionarySizeFor("zstd", window, options_), ZSTD_BLOCKSIZE_MAX));
    if (windowIsContent || enough >= window) return;
    descriptor = static_cast<uint8_t>((std::countr_zero(enough) - ZSTD_WINDOWLOG_MIN) << 3);
  }

  // True at the end of a frame.
  bool run(ByteView& input, MutableBytes& output) {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const size_t result = ZSTD_decompressStream(context_.get(), &to, &from);
    input = input.subspan(from.pos);
    output = output.subspan(to.pos);
    inFrame_ = checkZstd(result) != 0;
    return !inFrame_;
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  DecoderOptions options_;
  FieldGatherer header_;
  bool inFrame_ = false;
  bool first_ = true;
  bool outputWasFull_ = false;
};

}  // namespace

std::unique_ptr<Decoder> makeZstdDecoder(const DecoderOptions& options) {
  return std::make_unique<ZstdDecoder>(options);
}

}  // namespace zipwright::codec

#endif
