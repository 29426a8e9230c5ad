#include "zip/end_records.h"

#include <algorithm>
#include <array>

#include "base/little_endian.h"
#include "zip/format.h"
#include "zip/limits.h"

namespace zipwright::zip {
namespace {

constexpr uint64_t kLargestBlock = kMiB;
constexpr uint16_t kZip64Version = 45;

// The locator's offset is wrong when bytes were added in front, so look right before it first.
void readZip64(const RandomAccess& file, EndRecords& records) {
  if (records.start < kEnd64LocatorSize) return;
  const uint64_t locatorStart = records.start - kEnd64LocatorSize;
  const Buffer locatorBytes = file.readRange(locatorStart, kEnd64LocatorSize);
  FieldReader locator(locatorBytes.view(), "the ZIP64 locator");
  if (locator.u32() != signature::kEnd64Locator) return;
  locator.skip(4);
  const uint64_t declared = locator.u64();
  const uint32_t volumeCount = locator.u32();
  for (const uint64_t start : {locatorStart - kEnd64Size, declared}) {
    if (locatorStart < kEnd64Size || start > locatorStart - kEnd64Size ||
        !hasSignatureAt(file, start, signature::kEnd64))
      continue;
    const Buffer bytes = file.readRange(start, kEnd64Size);
    FieldReader fields(bytes.view(), "the ZIP64 end record");
    fields.skip(16);  // signature, record size, versions
    records.lastVolume = fields.u32();
    records.directoryVolume = fields.u32();
    fields.skip(8);  // entries on this volume
    records.entryCount = fields.u64();
    records.directorySize = fields.u64();
    records.directoryOffset = fields.u64();
    records.start = start;
    records.zip64 = true;
    return;
  }
  // The record is on an earlier volume, or missing.
  if (records.lastVolume == kMax16 && volumeCount > 0) records.lastVolume = volumeCount - 1;
}

EndRecords readEndRecords(const RandomAccess& file, uint64_t start) {
  const Buffer bytes = file.readRange(start, kEndSize);
  FieldReader fields(bytes.view(), "the end record");
  EndRecords records{.start = start};
  fields.skip(4);
  records.lastVolume = fields.u16();
  records.directoryVolume = fields.u16();
  fields.skip(2);  // entries on this volume
  records.entryCount = fields.u16();
  records.directorySize = fields.u32();
  records.directoryOffset = fields.u32();
  const uint16_t declaredLength = fields.u16();
  const auto length = static_cast<size_t>(std::min<uint64_t>(declaredLength, file.size() - start - kEndSize));
  records.comment = asText(file.readRange(start + kEndSize, length).view());
  records.commentCut = length < declaredLength;
  records.end = start + kEndSize + length;
  readZip64(file, records);
  return records;
}

}  // namespace

bool hasSignatureAt(const RandomAccess& file, uint64_t offset, uint32_t signature) {
  std::array<uint8_t, 4> bytes{};
  if (offset > file.size() || file.size() - offset < bytes.size()) return false;
  file.readAt(offset, bytes);
  return loadLittle<uint32_t>(bytes.data()) == signature;
}

EndRecordFinder::EndRecordFinder(const RandomAccess& file, const os::Control& control, uint64_t reach)
    : file_(file),
      control_(control),
      reach_(reach),
      blockStart_(file.size() < kEndSize ? 0 : file.size() - kEndSize + 1) {}

bool EndRecordFinder::readEarlierBlock() {
  if (blockStart_ == 0 || searched_ > kMaxTrailingBytes || file_.size() - blockStart_ > reach_) return false;
  control_.checkCancelled();
  // Each read may be a request to a server. The first is for no comment, and the second for the longest.
  const uint64_t wanted =
      block_.empty() ? 1 : std::clamp<uint64_t>(file_.size() - blockStart_, kMax16, kLargestBlock);
  unsearched_ = static_cast<size_t>(std::min(blockStart_, wanted));
  blockStart_ -= unsearched_;
  block_ = file_.readRange(blockStart_, unsearched_ + 3);
  if (unsearched_ == 1) return true;
  // An append that was killed can leave a hole of any size after the archive.
  const bool isHole =
      std::all_of(block_.view().begin(), block_.view().end(), [](uint8_t byte) { return byte == 0; });
  if (!isHole || !hasSignatureAt(file_, 0, signature::kLocalHeader)) searched_ += unsearched_;
  if (isHole) unsearched_ = 0;
  return true;
}

std::optional<EndRecords> EndRecordFinder::next() {
  do {
    while (unsearched_ > 0) {
      const uint8_t* candidate = block_.data() + --unsearched_;
      if (*candidate == 'P' && loadLittle<uint32_t>(candidate) == signature::kEnd)
        return readEndRecords(file_, blockStart_ + unsearched_);
    }
  } while (readEarlierBlock());
  return std::nullopt;
}

void appendEndRecords(Buffer& out, const DirectoryPlace& directory, std::string_view comment,
                      bool forceZip64) {
  const auto [entryCount, size, firstVolume, offset, lastVolume, endOffset, entriesOnLastVolume] = directory;
  checkFieldLength("the archive's comment", comment.size());
  FieldWriter fields(out);
  if (forceZip64 || entryCount >= kMax16 || offset >= kMax32 || size >= kMax32) {
    fields.u32(signature::kEnd64).u64(kEnd64Size - 12).u16(kZip64Version).u16(kZip64Version);
    fields.u32(lastVolume).u32(firstVolume).u64(entriesOnLastVolume).u64(entryCount).u64(size).u64(offset);
    fields.u32(signature::kEnd64Locator).u32(lastVolume).u64(endOffset).u32(lastVolume + 1);
  }
  fields.u32(signature::kEnd).u16(lastVolume).u16(firstVolume);
  fields.u16(std::min<uint64_t>(entriesOnLastVolume, kMax16)).u16(std::min<uint64_t>(entryCount, kMax16));
  fields.u32(std::min<uint64_t>(size, kMax32)).u32(forceZip64 ? kMax32 : std::min<uint64_t>(offset, kMax32));
  fields.u16(comment.size()).bytes(asBytes(comment));
}

}  // namespace zipwright::zip
