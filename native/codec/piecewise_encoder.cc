#include "codec/piecewise_encoder.h"

#include <algorithm>

#include "os/huge_pages.h"

namespace zipwright::codec {
namespace {

class PiecewiseEncoder final : public Encoder {
 public:
  PiecewiseEncoder(std::unique_ptr<PieceFormat> format, const os::Threads& threads)
      : format_(std::move(format)),
        plan_(format_->plan()),
        // One more than the threads, so that a helper has work while the owner reads and writes.
        maxHeld_(threads.count() == 1 ? 1 : std::clamp<size_t>(plan_.maxHeld, 2, threads.count() + 1)),
        work_(threads) {}

  void write(ByteView input, Sink& out) override {
    while (!input.empty()) {
      // A full piece waits for one more byte, since only then is it known not to be the last.
      if (piece_.data().size() == plan_.dataSize) cut(Piece::Cut::Full, out);
      const ByteView part = input.first(std::min(input.size(), plan_.dataSize - piece_.data().size()));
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
    auto task = [piece = std::move(piece_), format = format_.get()](const StopSignal& stop) mutable {
      format->compress(piece, stop);
      return std::move(piece);
    };
    if (isFull || !work_.empty()) {
      work_.push(std::move(task));
    } else {
      work_.runHere(std::move(task));
    }
    while (work_.size() >= (isFull ? maxHeld_ : 1) || work_.nextIsReady()) {
      Piece done = work_.take();
      format_->write(done, out);
      spares_.push_back(std::move(done));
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
    if (!spares_.empty()) {
      piece_.input = std::move(spares_.back().input);
      piece_.compressed = std::move(spares_.back().compressed);
      spares_.pop_back();
    } else if (inputIsLong) {
      os::preferHugePages(piece_.input.extend(plan_.historySize + plan_.dataSize));
    }
    piece_.compressed.clear();
    piece_.input.clear();
    piece_.input.append(history_.view());
  }

  std::unique_ptr<PieceFormat> format_;
  PiecePlan plan_;
  size_t maxHeld_;
  Piece piece_;
  Buffer history_;
  std::vector<Piece> spares_;  // reused, since fresh pages cost a fault each
  LongWork<Piece> work_;
};

}  // namespace

std::unique_ptr<Encoder> makePiecewiseEncoder(std::unique_ptr<PieceFormat> format,
                                              const os::Threads& threads) {
  return std::make_unique<PiecewiseEncoder>(std::move(format), threads);
}

}  // namespace zipwright::codec
