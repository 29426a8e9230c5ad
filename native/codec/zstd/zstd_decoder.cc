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
    if (dictionary().empty()) return;
    checkZstdDictionary(dictionary());
    checkZstd(ZSTD_DCtx_loadDictionary_byReference(context_.get(), dictionary().data(), dictionary().size()));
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

  uint64_t dictionarySize() const override { return largestWindow_; }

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
    if (magic == ZSTD_MAGICNUMBER) {
      checkDictionaryId(ZSTD_getDictID_fromFrame(header.data(), header.size()));
      fitWindow(header.span());
    }
    ByteView unread = header.view();
    MutableBytes noRoom;
    run(unread, noRoom);
    return true;
  }

  ByteView dictionary() const { return options_.dictionary ? options_.dictionary->view : ByteView(); }

  void checkDictionaryId(unsigned expected) {
    namesDictionary_ = expected != 0;
    const unsigned found = ZSTD_getDictID_fromDict(dictionary().data(), dictionary().size());
    if (!namesDictionary_ || found == expected) return;
    const std::string need = "the zstd data needs a separate dictionary with ID " + std::to_string(expected);
    if (dictionary().empty()) fail(code::kUnsupported, need + ", and none was given");
    fail(code::kUnsupported,
         need + ", but the one given has " + (found == 0 ? "no ID" : std::to_string(found)));
  }

  void checkDictionarySuits(size_t result) const {
    if (namesDictionary_ || !options_.dictionary) return;
    if (dictionary().empty()) return checkZstdNeedsNoDictionary(result);
    if (!mayLackDictionary(result) && ZSTD_getErrorCode(result) != ZSTD_error_checksum_wrong) return;
    fail(code::kUnsupported,
         "the zstd data does not decode with this dictionary, and does not say which it needs");
  }

  // libzstd allocates the window that the header names, so a smaller one is written into the header.
  void fitWindow(MutableBytes header) {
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
    // libzstd keeps no more history than the content that a frame states. An unknown size is the largest
    // number.
    const uint64_t content = ZSTD_getFrameContentSize(header.data(), header.size());
    const uint64_t needed = dictionarySizeFor("zstd", std::min(window, content), options_);
    largestWindow_ = std::max(largestWindow_, needed);
    // A window below the largest block would also limit the blocks.
    const uint64_t enough = std::bit_ceil(std::max<uint64_t>(needed, ZSTD_BLOCKSIZE_MAX));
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
    checkDictionarySuits(result);
    inFrame_ = checkZstd(result) != 0;
    return !inFrame_;
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  DecoderOptions options_;
  FieldGatherer header_;
  uint64_t largestWindow_ = 0;
  bool namesDictionary_ = false;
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
