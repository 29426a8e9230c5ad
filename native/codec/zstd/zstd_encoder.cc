// Writes one frame, since some readers stop after the first. Each piece is compressed as a frame of its
// own that may refer to the end of the previous piece, and their blocks are joined. The technique is that
// of libzstd's threaded mode, which its static library leaves out and which would not use our pool.

#include "codec/zstd/zstd_coders.h"

#if ZIPWRIGHT_WITH_ZSTD

#include <algorithm>
#include <array>

#include "base/little_endian.h"
#include "codec/piecewise_encoder.h"
#include "codec/zstd/xxh64.h"
#include "codec/zstd/zstd_status.h"

// Makes the next block use none of the "repeat offsets" (RFC 8878, 3.1.1.5), which a decoder carries over
// from the previous piece. No installed header declares it, so nothing promises that another version keeps
// it.
static_assert(ZSTD_VERSION_NUMBER == 10504 || ZSTD_VERSION_NUMBER == 10507,
              "zipwright is tested with libzstd 1.5.4 and 1.5.7: use one, or set ZIPWRIGHT_WITH_ZSTD to OFF");
extern "C" void ZSTD_invalidateRepCodes(ZSTD_CCtx* context);  // NOLINT(readability-identifier-naming)

namespace zipwright::codec {
namespace {

constexpr std::array<int, kMaxLevel + 1> kZstdLevels = {1, 1, 1, 2, 2, 3, 3, 9, 15, 19};
constexpr size_t kMemoryBudget = 176 * kMiB;
constexpr size_t kLongestPiece = 16 * kMiB;
// A piece and its history. No level is given a longer window, since no match could use it.
constexpr size_t kLongestReach = 2 * kLongestPiece;
// A frame states its size, which some readers insist on, in its header. So where the size is not known
// beforehand, output is held back until the input has ended or is longer than this.
constexpr uint64_t kLongestAwaited = 8 * kMiB;

class PieceCompressor {
 public:
  PieceCompressor(int level, ByteView dictionary, Piece& piece) : piece_(piece) {
    if (!context_) throw std::bad_alloc();
    piece.compressed.resize(ZSTD_compressBound(piece.data().size()) + ZSTD_FRAMEHEADERSIZE_MAX);
    to_ = {piece.compressed.data(), piece.compressed.size(), 0};
    set(ZSTD_c_compressionLevel, level);
    set(ZSTD_c_stableInBuffer, 1);  // saves a copy
    piece.isFirst ? beginFrame(dictionary) : continueFrame();
  }

  void run(const StopSignal& stop) {
    constexpr size_t kSliceSize = ZSTD_BLOCKSIZE_MAX;
    const size_t size = piece_.data().size();
    while (size - from_.size > kSliceSize) {
      stop.check();
      compressUpTo(from_.size + kSliceSize, ZSTD_e_continue);
    }
    compressUpTo(size, piece_.cut == Piece::Cut::End ? ZSTD_e_end : ZSTD_e_flush);
    piece_.compressed.resize(to_.pos);
  }

 private:
  void beginFrame(ByteView dictionary) {
    set(ZSTD_c_checksumFlag, 1);
    if (piece_.cut == Piece::Cut::End) {
      checkZstd(ZSTD_CCtx_setPledgedSrcSize(context_.get(), piece_.data().size()));
    } else {
      // This piece's header gives the window for all of them.
      set(ZSTD_c_srcSizeHint, kLongestReach);
    }
    checkZstd(ZSTD_CCtx_loadDictionary_byReference(context_.get(), dictionary.data(), dictionary.size()));
  }

  void continueFrame() {
    set(ZSTD_c_srcSizeHint, static_cast<int>(std::max<size_t>(piece_.data().size(), 1)));
    // A match could otherwise reach into the history from further away than the frame's window.
    set(ZSTD_c_forceMaxWindow, 1);
    checkZstd(ZSTD_CCtx_refPrefix(context_.get(), piece_.history().data(), piece_.history().size()));
    // Flushing nothing sets the context up, and writes nothing.
    compressUpTo(0, ZSTD_e_flush);
    ZSTD_invalidateRepCodes(context_.get());
  }

  void set(ZSTD_cParameter parameter, int value) {
    checkZstd(ZSTD_CCtx_setParameter(context_.get(), parameter, value));
  }

  // The output has room for the worst case, so one call does it all.
  void compressUpTo(size_t end, ZSTD_EndDirective directive) {
    from_.size = end;
    const size_t unwritten = checkZstd(ZSTD_compressStream2(context_.get(), &to_, &from_, directive));
    if (directive != ZSTD_e_continue && unwritten > 0) fail("EIO", "libzstd could not compress a block");
  }

  Piece& piece_;
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
  ZSTD_inBuffer from_{piece_.data().data(), 0, 0};
  ZSTD_outBuffer to_{};
};

class ZstdFormat final : public PieceFormat {
 public:
  explicit ZstdFormat(const EncoderOptions& options)
      : level_(options.tuning.zstdLevel.value_or(kZstdLevels.at(options.level))),
        dictionary_(options.tuning.dictionary.view),
        statedSize_(options.size) {
    if (!dictionary_.empty()) checkZstdDictionary(dictionary_.view());
  }

  // The strong levels gain more from history, and their time is not spent on loading it.
  PiecePlan plan() const override {
    const ZSTD_compressionParameters settings = ZSTD_getCParams(level_, kLongestReach, 0);
    const size_t window = size_t{1} << settings.windowLog;
    const size_t dataSize = std::min(4 * window, kLongestPiece);
    const size_t historySize = settings.strategy >= ZSTD_lazy2 ? window / 2 : window / 8;
    const size_t memory = ZSTD_estimateCCtxSize_usingCParams(settings) + historySize + 2 * dataSize;
    return {dataSize, historySize, kMemoryBudget / memory};
  }

  // libzstd makes the checksum of a lone piece.
  void inspect(const Piece& piece) override {
    if (!piece.isFirst || piece.cut != Piece::Cut::End) checksum_.add(piece.data());
  }

  void compress(Piece& piece, const StopSignal& stop) const override {
    PieceCompressor(level_, dictionary_.view(), piece).run(stop);
  }

  void write(const Piece& piece, Sink& out) override {
    const ByteView frame = piece.compressed.view();
    const bool isLast = piece.cut == Piece::Cut::End;
    // A lone piece is a complete frame.
    if (piece.isFirst && isLast) return out.write(frame);
    const size_t headerSize = checkZstd(ZSTD_frameHeaderSize(frame.data(), frame.size()));
    if (piece.isFirst) header_.append(frame.first(headerSize));
    size_ += piece.dataSize;
    if (!header_.empty()) {
      if (isLast) statedSize_ = size_;
      if (!statedSize_ && piece.cut == Piece::Cut::Full && size_ < kLongestAwaited)
        return heldBlocks_.append(frame.subspan(headerSize));
      writeHeader(out);
      out.write(std::exchange(heldBlocks_, {}).view());
    }
    out.write(frame.subspan(headerSize));
    if (!isLast) return;
    if (statedSize_ && statedSize_ != size_) {
      fail("EIO",
           "expected " + std::to_string(*statedSize_) + " bytes to compress, found " + std::to_string(size_));
    }
    Buffer trailer;
    FieldWriter(trailer).u32(checksum_.digest());
    out.write(trailer.view());
  }

 private:
  // RFC 8878, 3.1.1.1. The size is the last field, and the descriptor's top two bits give its width.
  void writeHeader(Sink& out) {
    constexpr size_t kDescriptorOffset = 4;
    Buffer header = std::exchange(header_, {});
    if (statedSize_) {
      const bool isWide = *statedSize_ > UINT32_MAX;
      header.span()[kDescriptorOffset] |= isWide ? 0xC0 : 0x80;
      isWide ? FieldWriter(header).u64(*statedSize_) : FieldWriter(header).u32(*statedSize_);
    }
    out.write(header.view());
  }

  int level_;
  Buffer dictionary_;  // a copy, since a task may outlive the call that was aborted
  std::optional<uint64_t> statedSize_;
  Buffer header_;  // until it is written
  Buffer heldBlocks_;
  uint64_t size_ = 0;
  Xxh64 checksum_;
};

}  // namespace

std::unique_ptr<Encoder> makeZstdEncoder(const EncoderOptions& options) {
  return makePiecewiseEncoder(std::make_unique<ZstdFormat>(options), options.threads);
}

}  // namespace zipwright::codec

#endif
