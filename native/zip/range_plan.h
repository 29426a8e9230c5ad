#pragma once

// Decides what has to be read when only a range of a stream is wanted.
//
// No entry is compressed, so its place in the archive follows from its size. One whose data lies outside
// the range is only counted. Its CRC is still needed if its record in the central directory falls in the
// range, which is known only once every entry has its place. So a file whose CRC was not given is read for
// it at the end, and only then.

#include <deque>

#include "base/byte_range.h"
#include "os/control.h"
#include "zip/measured_entry.h"

namespace zipwright::zip {

class RangePlan {
 public:
  struct Decision {
    bool needsData;
    uint64_t skippedBytes = 0;  // at the start of the data, which a long entry need not read
  };

  explicit RangePlan(ByteRange range) : range_(range) {}

  // Call one of these two for each entry, in order.
  Decision place(const EntrySpec& spec, const MeasuredEntry& entry);
  void leaveOut() { unwritten_.push_back({position_}); }
  // True when no later entry can reach the range.
  bool isComplete() const { return position_ >= range_.end; }

  // Call it as each entry is written or left out, with where it ended and where its record will start in
  // the directory. False when it did not end as planned.
  bool confirm(uint64_t position, size_t recordOffset);
  // Reads the files whose CRCs are missing from the wanted part of `directory`, which starts at `position`.
  void fillInCrcs(MutableBytes directory, uint64_t position, const os::Control& control) const;

 private:
  struct UnreadFile {
    std::string path;
    uint64_t size;
    int64_t modifiedMs;
    size_t recordOffset = 0;
  };
  struct PlacedEntry {
    uint64_t end;
    std::optional<UnreadFile> unread;
  };

  static uint32_t crcOf(const UnreadFile& unread, const os::Control& control);

  ByteRange range_;
  uint64_t position_ = 0;  // where the next entry will start
  std::deque<PlacedEntry> unwritten_;
  std::deque<UnreadFile> unread_;
};

}  // namespace zipwright::zip
