#pragma once

#include <algorithm>
#include <thread>

#include "codec/codec.h"
#include "codec/long_work.h"
#include "sevenzip/block_sink.h"

namespace zipwright::sevenzip {

struct Compression {
  auto operator<=>(const Compression&) const = default;

  codec::Format format = codec::Format::Lzma;  // Lzma stands for LZMA2
  int level = codec::kDefaultLevel;
  bool filtersX86 = false;
};

// Counts input as progress when it has been compressed, which for LZMA2 is long after it was read. Tasks
// outlive the job that queued them, so only the current job's own thread passes the count on.
class CompressionProgress {
 public:
  // Lives as long as one job.
  class Reporting {
   public:
    Reporting(CompressionProgress& progress, os::Control& control) : progress_(progress) {
      progress_.control_ = &control;
      progress_.jobThread_ = std::this_thread::get_id();
    }
    ~Reporting() { progress_.stop(); }
    Reporting(const Reporting&) = delete;
    Reporting& operator=(const Reporting&) = delete;

   private:
    CompressionProgress& progress_;
  };

  void stop() { jobThread_ = std::thread::id(); }

  void add(uint64_t bytes) {
    unreported_ += bytes;
    if (jobThread_.load() == std::this_thread::get_id()) control_->advance(unreported_.exchange(0));
  }

 private:
  std::atomic<uint64_t> unreported_ = 0;
  std::atomic<std::thread::id> jobThread_;
  os::Control* control_ = nullptr;
};

// The compressing that is under way for one archive. Each task gives back the step that writes its result,
// and those steps are taken in order.
class PieceQueue {
 public:
  using WriteStep = std::function<void()>;

  explicit PieceQueue(const os::Threads& threads) : threads_(threads), work_(threads) {}

  const os::Threads& threads() const { return threads_; }
  CompressionProgress& progress() { return progress_; }

  // Returns when no more tasks are held than there are threads to run them, and memory for.
  template <typename Task>
  void push(Task task, uint64_t memory) {
    constexpr uint64_t kMemoryBudget = uint64_t{4096} * kMiB;
    work_.push(std::move(task));
    const uint64_t mostHeld =
        std::min<uint64_t>(threads_.count(), std::max<uint64_t>(kMemoryBudget / memory, 2) - 1);
    while (work_.size() > (threads_.count() == 1 ? 0 : mostHeld) || work_.nextIsReady()) work_.take()();
  }

  void drain() {
    while (!work_.empty()) work_.take()();
    progress_.add(0);
  }

 private:
  os::Threads threads_;
  CompressionProgress progress_;
  codec::LongWork<WriteStep> work_;
};

// Joins the contents of entries into blocks, and compresses those. Where a block ends depends on the
// contents alone, so the output is the same for any number of threads.
class BlockEncoder {
 public:
  virtual ~BlockEncoder() = default;
  virtual void write(ByteView bytes) = 0;
  virtual void endEntry() = 0;
  // The last block is complete once the queue has been drained.
  virtual void finish() = 0;
};

std::unique_ptr<BlockEncoder> makeBlockEncoder(const Compression& compression, BlockSink& out,
                                               PieceQueue& queue);
// In lzma2_encoder.cc.
std::unique_ptr<BlockEncoder> makeLzma2BlockEncoder(const Compression& compression, BlockSink& out,
                                                    PieceQueue& queue);

}  // namespace zipwright::sevenzip
