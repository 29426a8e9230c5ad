#include "sevenzip/extraction.h"

#include <algorithm>

namespace zipwright::sevenzip {
namespace {

constexpr size_t kBytesPerBatch = kMiB;
constexpr size_t kItemsPerBatch = 64;

// Short files, whole and verified.
struct DecodedBatch {
  Buffer bytes;
  std::vector<std::pair<size_t, size_t>> itemsAndEnds;

  size_t completeSize() const { return itemsAndEnds.empty() ? 0 : itemsAndEnds.back().second; }
};

}  // namespace

class Extraction::Run {
 public:
  Run(Extraction& owner, const ItemRange& items)
      : owner_(owner), reader_(owner.archive_, owner.setup_), next_(items.first), end_(items.end) {}

  void finish(os::Control& control) {
    os::OrderedWork<bool> writes(control.threads());
    try {
      for (; next_ < end_; ++next_) {
        if (owner_.isWanted(next_)) owner_.session_ ? extractItem(writes, control) : verifyItem(control);
        isBegun_ = false;
      }
    } catch (const zip::MissingRange&) {
      drain(writes, 0);
      throw;
    }
    queueBatch(writes, control);
    drain(writes, 0);
  }

 private:
  static void drain(os::OrderedWork<bool>& writes, size_t mostLeft) {
    while (writes.size() > mostLeft || writes.nextIsReady()) writes.take();
  }

  void begin() {
    if (!std::exchange(isBegun_, true)) reader_.begin(owner_.entries_[next_]);
  }

  void verifyItem(os::Control& control) {
    const jobs::UnzipItem& item = owner_.verifiedItems_[next_];
    control.beginEntry(item.item.path);
    owner_.verified_.attempt(item.item, [&] {
      begin();
      for (bool isComplete = false; !isComplete; chunk_.clear()) {
        isComplete = reader_.read(chunk_, kBytesPerBatch);
        control.advance(chunk_.size());
      }
      item.type == os::FileType::Directory ? owner_.verified_.countDirectory()
                                           : owner_.verified_.countFile(item.size);
      return true;
    });
    chunk_.clear();
    control.countEntry();
  }

  void extractItem(os::OrderedWork<bool>& writes, os::Control& control) {
    jobs::UnzipSession& session = *owner_.session_;
    if (!isBegun_ && session.isRepeat(next_)) {
      queueBatch(writes, control);
      drain(writes, 0);
    }
    begin();
    const Substream* contents = owner_.archive_->contentsOf(owner_.entries_[next_]);
    const bool isShort = contents == nullptr || contents->size <= kBytesPerBatch;
    std::optional<Error> failure;
    isShort ? addToBatch(failure) : writeLong(failure, control);
    if (failure) {
      batch_.bytes.resize(batch_.completeSize());
      file_.reset();
    }
    if (failure || batch_.bytes.size() >= kBytesPerBatch || batch_.itemsAndEnds.size() == kItemsPerBatch)
      queueBatch(writes, control);
    drain(writes, failure ? 0 : 2 * size_t{control.threads().count()});
    if (failure) session.giveUp(next_, *failure, control);
  }

  // True once the item is complete. A failure to decode it is kept apart from those that the session throws.
  bool read(Buffer& out, size_t size, std::optional<Error>& failure) {
    try {
      while (!reader_.read(out, size)) {
        if (out.size() >= size) return false;
      }
      return true;
    } catch (const Error& error) {
      failure = error;
      return false;
    }
  }

  void addToBatch(std::optional<Error>& failure) {
    if (read(batch_.bytes, SIZE_MAX, failure)) batch_.itemsAndEnds.emplace_back(next_, batch_.bytes.size());
  }

  void writeLong(std::optional<Error>& failure, os::Control& control) {
    for (bool wantsMore = true; wantsMore; chunk_.clear()) {
      const bool isComplete = read(chunk_, kBytesPerBatch / 2, failure);
      wantsMore = !failure && owner_.session_->write(next_, chunk_.view(), isComplete, file_, control);
      control.advance(chunk_.size());
    }
  }

  void queueBatch(os::OrderedWork<bool>& writes, os::Control& control) {
    if (batch_.itemsAndEnds.empty()) return;
    writes.push([batch = std::exchange(batch_, {}), &session = *owner_.session_, &control] {
      std::vector<jobs::DecodedItem> items;
      size_t start = 0;
      for (const auto& [item, end] : batch.itemsAndEnds) {
        items.push_back({item, batch.bytes.view().subspan(start, end - start)});
        start = end;
      }
      session.extractDecoded(items, control);
      return true;
    });
  }

  Extraction& owner_;
  EntryReader reader_;
  size_t next_;
  size_t end_;
  bool isBegun_ = false;
  DecodedBatch batch_;
  Buffer chunk_;
  std::optional<extract::Destination::OpenFile> file_;
};

Extraction::Extraction(std::shared_ptr<const Archive> archive, DecodingSetup setup,
                       std::vector<size_t> entries, jobs::UnzipRequest request, bool onlyVerifies,
                       os::Control& control)
    : archive_(std::move(archive)),
      setup_(std::move(setup)),
      entries_(std::move(entries)),
      verified_({.keepGoing = request.options.keepGoing}) {
  if (entries_.size() != request.items.size())
    fail(code::kInvalid, "each item needs its place in the archive");
  if (onlyVerifies) {
    verifiedItems_ = std::move(request.items);
    uint64_t total = 0;
    for (size_t index = 0; index < verifiedItems_.size(); ++index) {
      verifiedItems_[index].item.index = index;
      total += verifiedItems_[index].size;
    }
    control.setTotal(total);
  } else {
    withContext(archive_->path(), {}, [&] { session_.emplace(std::move(request), control); });
  }
  planRuns();
}

Extraction::~Extraction() = default;

void Extraction::planRuns() {
  std::vector<ItemRange> runs(1);
  std::optional<size_t> block;
  for (size_t item = 0; item < entries_.size(); ++item) {
    if (!isWanted(item)) continue;
    if (const Substream* contents = archive_->contentsOf(entries_[item])) {
      const bool isFull = runs.back().bytes >= kBytesPerBatch || item - runs.back().first >= kItemsPerBatch;
      if (std::exchange(block, contents->block) != contents->block && isFull) runs.push_back({item});
      runs.back().bytes += contents->size;
    }
    runs.back().end = item + 1;
    runs.back().hasRepeat |= session_ && session_->isRepeat(item);
  }
  // Of two entries with one name the later must win, and a remote archive is fetched in order.
  for (const ItemRange& run : runs)
    run.hasRepeat || setup_.fetched ? inOrder_.push_back(run) : parallel_.push_back(run);
  // A long run that started last would leave the other threads idle.
  std::ranges::stable_sort(parallel_, std::greater(), [](const ItemRange& run) {
    return std::max<uint64_t>(run.bytes, 4 * kBytesPerBatch);
  });
}

void Extraction::run(os::Control& control) {
  withContext(archive_->path(), {}, [&] {
    const std::vector<ItemRange> runs = std::exchange(parallel_, {});
    os::parallelFor(control.threads(), runs.size(),
                    [&](size_t index) { Run(*this, runs[index]).finish(control); });
    for (; !inOrder_.empty(); inOrder_.pop_front()) {
      if (!interrupted_) interrupted_ = std::make_unique<Run>(*this, inOrder_.front());
      interrupted_->finish(control);
      interrupted_.reset();
    }
  });
}

extract::Report Extraction::finish(os::Control& control) {
  return withContext(archive_->path(), {},
                     [&] { return session_ ? session_->finish(control) : verified_.take(); });
}

}  // namespace zipwright::sevenzip
