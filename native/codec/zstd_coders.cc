#include "codec/zstd_coders.h"

#if ZIPWRIGHT_WITH_ZSTD

#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>
#include <zstd_errors.h>

#include <array>
#include <bit>

#include "base/little_endian.h"
#include "codec/dictionary_limit.h"
#include "codec/field_gatherer.h"

namespace zipwright::codec {
namespace {

constexpr std::array<int, kMaxLevel + 1> kZstdLevels = {1, 1, 1, 2, 2, 3, 3, 9, 15, 19};

size_t check(size_t result) {
  if (ZSTD_isError(result) == 0) return result;
  const ZSTD_ErrorCode error = ZSTD_getErrorCode(result);
  if (error == ZSTD_error_memory_allocation) throw std::bad_alloc();
  if (error == ZSTD_error_dictionary_wrong)
    fail(code::kUnsupported, "the zstd data needs a separate dictionary");
  fail(code::kCorrupt, std::string("the zstd data is damaged: ") + ZSTD_getErrorName(result));
}

class ZstdEncoder final : public Encoder {
 public:
  explicit ZstdEncoder(const EncoderOptions& options) {
    if (!context_) throw std::bad_alloc();
    set(ZSTD_c_compressionLevel, kZstdLevels.at(options.level));
    set(ZSTD_c_checksumFlag, 1);
    // Unlike a pledged size, this one may turn out wrong. Zero would mean no hint.
    if (options.sizeHint)
      set(ZSTD_c_srcSizeHint,
          static_cast<int>(std::clamp<uint64_t>(*options.sizeHint, 1, ZSTD_SRCSIZEHINT_MAX)));
  }

  void write(ByteView input, Sink& out) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    while (from.pos < from.size) step(from, out, ZSTD_e_continue);
  }

  void finish(Sink& out) override {
    ZSTD_inBuffer nothing{};
    while (step(nothing, out, ZSTD_e_end) != 0) {
    }
  }

 private:
  void set(ZSTD_cParameter parameter, int value) {
    check(ZSTD_CCtx_setParameter(context_.get(), parameter, value));
  }

  size_t step(ZSTD_inBuffer& from, Sink& out, ZSTD_EndDirective directive) {
    ZSTD_outBuffer to{chunk_.data(), chunk_.size(), 0};
    const size_t unwritten = check(ZSTD_compressStream2(context_.get(), &to, &from, directive));
    if (to.pos > 0) out.write(chunk_.view().first(to.pos));
    return unwritten;
  }

  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
  Buffer chunk_{ZSTD_CStreamOutSize()};
};

class ZstdDecoder final : public Decoder {
 public:
  explicit ZstdDecoder(const DecoderOptions& options) : size_(options.size) {
    if (!context_) throw std::bad_alloc();
    // fitWindow applies our own limit.
    check(ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, ZSTD_WINDOWLOG_MAX));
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
      if (!header_.fill(input, check(ZSTD_frameHeaderSize(start.data(), start.size())))) return false;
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
      if (size_ && window > *size_)
        fail(code::kCorrupt, "a zstd frame is larger than the size declared for it");
    } else {
      window = (uint64_t{8} + (descriptor & 7)) << (ZSTD_WINDOWLOG_MIN - 3 + (descriptor >> 3));
    }
    // A window below the largest block would also limit the blocks.
    const uint64_t enough =
        std::bit_ceil(std::max<uint64_t>(dictionarySizeFor("zstd", window, size_), ZSTD_BLOCKSIZE_MAX));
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
    inFrame_ = check(result) != 0;
    return !inFrame_;
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  std::optional<uint64_t> size_;
  FieldGatherer header_;
  bool inFrame_ = false;
  bool first_ = true;
  bool outputWasFull_ = false;
};

}  // namespace

std::unique_ptr<Encoder> makeZstdEncoder(const EncoderOptions& options) {
  return std::make_unique<ZstdEncoder>(options);
}

std::unique_ptr<Decoder> makeZstdDecoder(const DecoderOptions& options) {
  return std::make_unique<ZstdDecoder>(options);
}

}  // namespace zipwright::codec

#endif
