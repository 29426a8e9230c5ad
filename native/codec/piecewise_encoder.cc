#include "codec/piecewise_encoder.h"

#include <algorithm>

#include "codec/spare_buffers.h"
#include "os/huge_pages.h"

namespace zipwright::codec {
namespace {

// Handing a short piece to another thread would cost more than it could save a cancelled job.
constexpr size_t kLongestPieceRunHere = 256 * kKiB;

// Output has spare buffers of its own, since it fills only a part of each and the rest takes no memory.
size_t usualOutputSize(const Piece& piece) { return piece.dataSize / 2; }

class PiecewiseEncoder final : public Encoder {
 public:
  PiecewiseEncoder(std::unique_ptr<PieceFormat> format, const os::Threads& threads)
      : format_(std::move(format)),
        plan_(format_->plan()),
        // One more than the threads, so that a helper has work while the owner reads and writes.
        maxHeld_(threads.count() == 1 ? 1 : std::clamp<size_t>(plan_.maxHeld, 2, threads.count() + 1)),
        work_(threads, os::Tasks::SelfContained) {}

  void write(ByteView input, Sink& out) override {
    while (!input.empty()) {
      // A full piece waits for one more byte, since only then is it known not to be the last.
      if (piece_.data().size() == plan_.dataSize) cut(Piece::Cut::Full, out);
      const ByteView part = input.first(std::min(input.size(), plan_.dataSize - piece_.data().size()));
      if (wantsLongBuffer_ && piece_.data().size() + part.size() > plan_.dataSize / 8) moveToLongBuffer();
      piece_.input.append(part);
      input = input.subspan(part.size());
    }
  }

  void flush(Sink& out) override {
    if (!piece_.data().empty()) cut(Piece::Cut::Flush, out);
  }

  void finish(Sink& out) override { cut(Piece::Cut::End, out); }

 private:
  void cut(Piece::Cut reason, Sink& out) {
    const bool isFull = reason == Piece::Cut::Full;
    if (reason != Piece::Cut::End) keepHistory();
    piece_.cut = reason;
    piece_.dataSize = piece_.data().size();
    format_->inspect(piece_);
    if (isFull && !spares_) spares_ = SpareBuffers::shared();
    const bool isShort = !isFull && piece_.input.size() <= kLongestPieceRunHere;
    auto task = [piece = std::move(piece_), format = format_,
                 spares = isFull ? spares_ : nullptr](const StopSignal& stop) mutable {
      if (spares) piece.compressed = spares->take(usualOutputSize(piece));
      format->compress(piece, stop);
      Buffer input = std::move(piece.input);
      if (spares) spares->giveBack(piece.dataSize, std::move(input));
      return std::move(piece);
    };
    if (!isShort || !work_.empty()) {
      work_.push(std::move(task));
    } else {
      work_.runHere(std::move(task));
    }
    while (work_.size() >= (isFull ? maxHeld_ : 1) || work_.nextIsReady()) {
      Piece done = work_.take();
      format_->write(done, out);
      if (done.cut == Piece::Cut::Full) spares_->giveBack(usualOutputSize(done), std::move(done.compressed));
    }
    if (reason != Piece::Cut::End) beginPiece(isFull);
  }

  // After a short piece the history is short too, so that frequent flushes stay cheap.
  void keepHistory() {
    const size_t worthwhile = std::max(piece_.data().size(), 64 * kKiB);
    history_.clear();
    history_.append(piece_.input.view().last(std::min({plan_.historySize, worthwhile, piece_.input.size()})));
  }

  void beginPiece(bool inputIsLong) {
    piece_ = {.historySize = history_.size(), .isFirst = false};
    piece_.input.append(history_.view());
    wantsLongBuffer_ = inputIsLong;
  }

  // Not at once, since a stream that nobody reads stops just after a cut.
  void moveToLongBuffer() {
    Buffer buffer = spares_->take(plan_.dataSize);
    os::preferHugePages(buffer.extend(plan_.historySize + plan_.dataSize));
    buffer.clear();
    buffer.append(piece_.input.view());
    piece_.input = std::move(buffer);
    wantsLongBuffer_ = false;
  }

  std::shared_ptr<PieceFormat> format_;
  PiecePlan plan_;
  size_t maxHeld_;
  Piece piece_;
  Buffer history_;
  bool wantsLongBuffer_ = false;
  std::shared_ptr<SpareBuffers> spares_;  // once the input has proved long
  LongWork<Piece> work_;
};

}  // namespace

std::unique_ptr<Encoder> makePiecewiseEncoder(std::unique_ptr<PieceFormat> format,
                                              const os::Threads& threads) {
  return std::make_unique<PiecewiseEncoder>(std::move(format), threads);
}

}  // namespace zipwright::codec
