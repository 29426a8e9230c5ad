#pragma once

#include <algorithm>
#include <atomic>
#include <string>

#include "base/bytes.h"
#include "base/error.h"

namespace zipwright::extract {

// What an extraction may spend beyond its files' bytes. Names and link targets compress a thousandfold, and
// one name can imply hundreds of folders, so both are held in proportion to the entries seen. A limit on
// entries then bounds them too. Any thread may call it.
class Allowance {
 public:
  // Indexes first arrive in rising order.
  void noteEntry(uint64_t index) {
    if (index > entries_) entries_ = index;
  }

  static uint64_t mostFolders(uint64_t entries) { return kBaseFolders + kFoldersPerEntry * entries; }

  void spendFolder() {
    const uint64_t limit = mostFolders(entries_);
    if (++folders_ <= limit) return;
    fail(code::kLimitExceeded, "the names imply more directories than the limit of " + std::to_string(limit));
  }

  // For a record with this much text that stays in memory until the end.
  void spendRecord(size_t textSize) {
    const uint64_t limit = std::min(kBaseBytes + kBytesPerEntry * entries_, kMostBytes);
    const uint64_t spent = bytes_ += textSize + kRecordOverhead;
    if (spent <= limit) return;
    fail(code::kLimitExceeded,
         "the links, directories and skipped entries need more memory than the limit of " +
             std::to_string(limit) + " bytes");
  }

 private:
  static constexpr uint64_t kBaseFolders = 16384;
  static constexpr uint64_t kFoldersPerEntry = 32;
  static constexpr uint64_t kBaseBytes = 16 * kMiB;
  static constexpr uint64_t kBytesPerEntry = kKiB;
  static constexpr uint64_t kMostBytes = 1024 * kMiB;
  static constexpr uint64_t kRecordOverhead = 64;

  std::atomic<uint64_t> entries_ = 0;
  std::atomic<uint64_t> folders_ = 0;
  std::atomic<uint64_t> bytes_ = 0;
};

}  // namespace zipwright::extract
