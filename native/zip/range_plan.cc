#include "zip/range_plan.h"

#include "base/little_endian.h"
#include "codec/crc32.h"
#include "zip/central_record.h"
#include "zip/long_entry.h"

namespace zipwright::zip {

RangePlan::Decision RangePlan::place(const EntrySpec& spec, const MeasuredEntry& entry) {
  if (!spec.copyRaw && entry.header.has(flag::kEncrypted))
    fail(code::kInvalid,
         "an encrypted archive has no ranges, since its bytes differ each time it is written");
  const uint64_t start = position_;
  const uint64_t dataStart = start + entry.localHeader.size();
  const uint64_t dataSize = entry.header.compressedSize;
  position_ = dataStart + dataSize + entry.descriptor.size();

  const auto* file = std::get_if<FileContent>(&spec.content);
  Decision decision{.needsData = true};
  if (entry.hasCrc) {
    decision.needsData = range_.overlaps(dataStart, dataSize);
  } else if (file != nullptr) {
    decision.needsData = range_.overlaps(start, position_ - start);
  }
  const bool canSeek = file != nullptr || (spec.copyRaw && !spec.isStreamed());
  if (canSeek && dataSize > kPieceSize && range_.start > dataStart)
    decision.skippedBytes = std::min(range_.start - dataStart, dataSize);

  PlacedEntry& placed = unwritten_.emplace_back(PlacedEntry{position_});
  if (file != nullptr && !entry.hasCrc && (!decision.needsData || decision.skippedBytes > 0))
    placed.unread = UnreadFile{file->path, dataSize, entry.fileModifiedMs};
  return decision;
}

bool RangePlan::confirm(uint64_t position, size_t recordOffset) {
  PlacedEntry placed = std::move(unwritten_.front());
  unwritten_.pop_front();
  if (placed.unread) unread_.emplace_back(std::move(*placed.unread)).recordOffset = recordOffset;
  return position == placed.end;
}

uint32_t RangePlan::crcOf(const UnreadFile& unread, const os::Control& control) {
  os::InputFile file(unread.path);
  if (file.info().size != unread.size || file.info().modifiedMs != unread.modifiedMs)
    os::failChanged(unread.path, unread.size, file.info().size);
  // The byte to spare shows that the end was reached.
  Buffer piece(static_cast<size_t>(std::min(unread.size + 1, kPieceSize)));
  for (uint32_t crc = 0;;) {
    control.checkCancelled();
    const size_t count = file.read(piece.span());
    if (unread.size == 0 && count > 0) os::failChanged(unread.path, 0, count);
    crc = codec::crc32(piece.view().first(count), crc);
    if (count < piece.size()) return crc;
  }
}

void RangePlan::fillInCrcs(MutableBytes directory, uint64_t position, const os::Control& control) const {
  for (const UnreadFile& unread : unread_) {
    const size_t field = unread.recordOffset + central_record::kCrcOffset;
    if (range_.overlaps(position + field, sizeof(uint32_t)))
      storeLittle(&directory[field], crcOf(unread, control));
  }
}

}  // namespace zipwright::zip
