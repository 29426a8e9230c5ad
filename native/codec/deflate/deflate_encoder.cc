#include "codec/deflate/deflate_encoder.h"

#include <algorithm>

#include "codec/deflate/deflate.h"
#include "codec/deflate/tuned_encoder.h"

namespace zipwright::codec {
namespace {

class PieceEncoder final : public Encoder {
 public:
  PieceEncoder(DeflateVariant variant, const EncoderOptions& options)
      : variant_(variant),
        level_(options.level),
        maxQueued_(maxQueuedFor(options.threads)),
        work_(options.threads) {}

  void write(ByteView input, Sink& out) override {
    while (!input.empty()) {
      // A full piece waits for one more byte, because the last piece must end the stream.
      if (piece_.size() == kDeflatePieceSize) queuePiece(out);
      const size_t count = std::min(input.size(), kDeflatePieceSize - piece_.size());
      piece_.append(input.first(count));
      input = input.subspan(count);
    }
  }

  void flush(Sink& out) override {
    Buffer last = compressRest(false, out);
    // zlib's flush always ends with an empty stored block, and some protocols count on its last four bytes.
    constexpr std::array<uint8_t, 5> kEmptyBlock = {0, 0, 0, 0xFF, 0xFF};
    if (!asText(last.view()).ends_with(asText(kEmptyBlock).substr(1))) last.append(kEmptyBlock);
    out.write(last.view());
    history_.append(windowOf(piece_.view(), variant_));
    history_.dropFront(history_.size() - windowOf(history_.view(), variant_).size());
    piece_.clear();
  }

  void forgetHistory() override { history_.clear(); }

  void finish(Sink& out) override { out.write(compressRest(true, out).view()); }

 private:
  struct Piece {
    Buffer plain;
    Buffer compressed;
  };

  // Enough that no helper runs dry while the owner compresses a piece, yet under 128 MiB on any machine.
  static size_t maxQueuedFor(const os::Threads& threads) {
    return threads.count() == 1 ? 0 : std::min<size_t>(2 * threads.count() + 2, 48);
  }

  void queuePiece(Sink& out) {
    Buffer history = std::exchange(history_, Buffer(windowOf(piece_.view(), variant_)));
    work_.push([history = std::move(history), piece = Piece{std::move(piece_), std::move(spare_.compressed)},
                variant = variant_, level = level_]() mutable {
      piece.compressed.clear();
      putDeflateBlocks(history.view(), piece.plain.view(), variant, level, false, piece.compressed);
      return std::move(piece);
    });
    if (work_.size() > maxQueued_ || work_.nextIsReady()) writeOldest(out);
    piece_ = std::move(spare_.plain);
    piece_.clear();
    piece_.reserve(kDeflatePieceSize);
  }

  // Writes the queued pieces, and returns the one that was being filled.
  Buffer compressRest(bool endsStream, Sink& out) {
    Buffer last;
    putDeflateBlocks(history_.view(), piece_.view(), variant_, level_, endsStream, last);
    while (!work_.empty()) writeOldest(out);
    return last;
  }

  void writeOldest(Sink& out) {
    spare_ = work_.take();
    out.write(spare_.compressed.view());
  }

  DeflateVariant variant_;
  int level_;
  size_t maxQueued_;
  Buffer history_;  // the window before `piece_`
  Buffer piece_;
  Piece spare_;  // reused, since fresh pages cost a fault each
  os::OrderedWork<Piece> work_;
};

}  // namespace

std::unique_ptr<Encoder> makeDeflateEncoder(const EncoderOptions& options) {
  if (options.tuning.needsZlib()) return makeTunedEncoder(Format::Deflate, options);
  return std::make_unique<PieceEncoder>(DeflateVariant::Deflate, options);
}

std::unique_ptr<Encoder> makeDeflate64Encoder(const EncoderOptions& options) {
  return std::make_unique<PieceEncoder>(DeflateVariant::Deflate64, options);
}

}  // namespace zipwright::codec
