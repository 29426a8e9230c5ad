#include "codec/deflate/deflate_encoder.h"

#include <algorithm>

#include "codec/deflate/deflate.h"
#include "codec/deflate/tuned_encoder.h"
#include "codec/spare_buffers.h"

namespace zipwright::codec {
namespace {

class PieceEncoder final : public Encoder {
 public:
  PieceEncoder(DeflateVariant variant, const EncoderOptions& options)
      : variant_(variant),
        level_(options.level),
        maxQueued_(maxQueuedFor(options.threads)),
        work_(options.threads,
              options.level > kDefaultLevel ? os::Tasks::SelfContained : os::Tasks::Borrowing) {}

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
  // Enough that no helper runs dry while the owner compresses a piece, yet under 128 MiB on any machine.
  static size_t maxQueuedFor(const os::Threads& threads) {
    return threads.count() == 1 ? 0 : std::min<size_t>(2 * threads.count() - 1, 48);
  }

  void queuePiece(Sink& out) {
    Buffer history = std::exchange(history_, Buffer(windowOf(piece_.view(), variant_)));
    if (!spares_) spares_ = SpareBuffers::shared();
    work_.push([history = std::move(history), plain = std::move(piece_), spares = spares_, variant = variant_,
                level = level_]() mutable {
      Buffer scratch = spares->take(kDeflatePieceSize);
      putDeflateBlocks(history.view(), plain.view(), variant, level, false, scratch);
      // The copy is no longer than it must be, which counts if nobody reads the stream.
      Buffer compressed(scratch.view());
      spares->giveBack(kDeflatePieceSize, std::move(scratch));
      spares->giveBack(kDeflatePieceSize, std::move(plain));
      return compressed;
    });
    if (work_.size() > maxQueued_ || work_.nextIsReady()) writeOldest(out);
    piece_ = spares_->take(kDeflatePieceSize);
    piece_.reserve(kDeflatePieceSize);
  }

  // Writes the queued pieces, and returns the one that was being filled.
  Buffer compressRest(bool endsStream, Sink& out) {
    Buffer last;
    putDeflateBlocks(history_.view(), piece_.view(), variant_, level_, endsStream, last);
    while (!work_.empty()) writeOldest(out);
    return last;
  }

  void writeOldest(Sink& out) { out.write(work_.take().view()); }

  DeflateVariant variant_;
  int level_;
  size_t maxQueued_;
  Buffer history_;  // the window before `piece_`
  Buffer piece_;
  std::shared_ptr<SpareBuffers> spares_;  // once the input has proved long
  os::OrderedWork<Buffer> work_;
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
