#include "tar/writer.h"

#include <vector>

#include "base/error.h"
#include "tar/header_writer.h"

namespace zipwright::tar {
namespace {

// GNU tar edits an archive in records of this size, so the last one is filled.
constexpr uint64_t kRecordSize = 20 * kBlockSize;
constexpr uint64_t kEndMarkSize = 2 * kBlockSize;

}  // namespace

void Writer::put(ByteView bytes) {
  if (bytes.empty()) return;
  encoder_ ? encoder_->write(bytes, out_) : out_.write(bytes);
  position_ += bytes.size();
}

void Writer::beginEntry(const Header& header) {
  header_.clear();
  appendHeader(header, header_);
  put(header_.view());
  missing_ = header.size;
}

void Writer::write(ByteView data) {
  if (data.size() > missing_) fail("EIO", "the entry has more bytes than its header announced");
  missing_ -= data.size();
  put(data);
}

void Writer::endEntry() {
  if (missing_ > 0)
    fail("EIO", "the entry has " + std::to_string(missing_) + " bytes fewer than its header announced");
  put(paddingAfter(position_));
}

void Writer::finish() {
  const uint64_t end = (position_ + kEndMarkSize + kRecordSize - 1) / kRecordSize * kRecordSize;
  put(std::vector<uint8_t>(static_cast<size_t>(end - position_)));
  if (encoder_) std::exchange(encoder_, nullptr)->finish(out_);
}

}  // namespace zipwright::tar
