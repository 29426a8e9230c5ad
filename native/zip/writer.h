#pragma once

// Writes an archive on all of a job's threads, a step at a time.
//
// Entries are turned into parts, which are worked on in parallel and written in order. A short entry is
// one part: a pool thread opens, reads, compresses and encrypts it. A long entry is read by the job's
// thread in pieces, and each piece is a part that a pool thread deflates. Parts are planned only while
// the input behind the unwritten ones is under the read-ahead limit, which bounds memory; a source is
// opened only when its parts are planned. The cuts depend on the input alone, never on the threads.

#include <deque>

#include "os/control.h"
#include "zip/encryption_mix.h"
#include "zip/long_entry.h"
#include "zip/range_plan.h"
#include "zip/short_entry.h"

namespace zipwright::zip {

class Writer {
 public:
  struct Skipped {
    uint64_t index;
    std::string name;
    std::string code;
    std::string reason;
  };
  struct Warning {
    std::string name;
    std::string reason;
  };
  struct Report {
    uint64_t entries = 0;
    uint64_t bytesIn = 0;
    uint64_t bytesOut = 0;
    // Since the last report.
    std::vector<Skipped> skipped;
    std::vector<Warning> warnings;
    // False when the last entry, a streamed one, lies outside the wanted range and needs no bytes.
    bool awaitsStream = false;
  };

  Writer(ArchiveOutput& out, WriterOptions options, const os::Threads& threads);

  // Lists the entries that are already in the file, before the output's first byte.
  void adopt(const Archive& archive);

  void add(EntrySpec spec) { waiting_.push_back(std::move(spec)); }
  // True when there is room for another entry, or for more of a streamed one.
  bool wantsInput() const { return hasRoom() && !canPlan() && !hasPlannedRange(); }
  // Plans or writes one part. False when there is nothing to do without more input. Raises
  // "Zipped" (index, size, compressed size) for each entry.
  bool step(os::Control& control);
  // Writes all that is left, and the directory.
  void finish(std::string_view comment, os::Control& control);

  void warn(std::string name, std::string reason) {
    warnings_.push_back({std::move(name), std::move(reason)});
  }
  Report takeReport();

 private:
  struct Piece {
    std::shared_ptr<LongEntry> entry;
    Buffer bytes;
    bool last;
  };
  struct Unreadable {
    std::string name;
    Error error;
    std::shared_ptr<LongEntry> begun;
  };
  using Part = std::variant<ShortEntry, Piece, MeasuredEntry, Unreadable>;

  static Unreadable skipOrThrow(const Error& error, const EntrySpec& spec, const WriterOptions& options);

  bool hasRoom() const;
  bool canPlan() const;
  bool hasPlannedRange() const { return range_ && range_->isComplete() && !placed_ && !reading_; }
  void placeEntry(RangePlan& range);
  void planEntry();
  void planPiece();
  void queueReady(Part part, uint64_t inputSize = 0);
  void noteQueued(uint64_t inputSize);

  void writeNext(os::Control& control);
  void finishEntry(Header header, bool hasGrown, os::Control& control);
  void record(Header& header);
  void warnOfPlainFiles();

  WriterOptions options_;
  os::Threads threads_;
  ArchiveOutput& out_;

  std::deque<EntrySpec> waiting_;
  std::optional<RangePlan> range_;
  std::optional<RangePlan::Decision> placed_;  // for the first entry that is waiting
  std::shared_ptr<LongEntry> reading_;
  Buffer history_;  // the end of its last piece, which the next may refer to
  std::deque<uint64_t> queuedSizes_;
  uint64_t queuedBytes_ = 0;

  Buffer directory_;
  size_t adoptedSize_ = 0;
  uint64_t entryCount_ = 0;
  uint64_t nextIndex_ = 0;
  uint64_t bytesIn_ = 0;
  EncryptionMix encryptions_;
  std::vector<Skipped> skipped_;
  std::vector<Warning> warnings_;

  os::OrderedWork<Part> parts_;
};

}  // namespace zipwright::zip
