#pragma once

#include "zip/archive.h"
#include "zip/decryption.h"

namespace zipwright::zip {

// The bytes that follow an entry's local header, as they are stored. The header is checked on construction.
class StoredBytes final : public Source {
 public:
  StoredBytes(const Archive& archive, const Entry& entry);

  ByteView localExtra() const { return localExtra_; }
  uint32_t localDosTime() const { return localDosTime_; }
  // In the archive.
  uint64_t start() const { return start_; }
  uint64_t remaining() const { return remaining_; }
  size_t read(MutableBytes out) override;
  // At most `remaining`.
  void skip(uint64_t count);
  // Without a copy, the bytes that arrived with the header: all of a short entry.
  MutableBytes takePrefetched();

 private:
  void readRaw(MutableBytes out);

  const Archive& archive_;
  const Entry& entry_;
  Buffer prefetched_;
  MutableBytes unread_;
  ByteView localExtra_;
  uint32_t localDosTime_ = 0;
  uint64_t start_ = 0;
  uint64_t position_ = 0;  // of the first byte after `unread_`
  uint64_t remaining_ = 0;
};

// Fails unless a local header stands wherever the directory says that one does.
void checkLocalHeaders(const Archive& archive, const os::Control& control);

}  // namespace zipwright::zip
