#include "tar/extractor.h"

#include "base/error.h"
#include "extract/safe_path.h"

namespace zipwright::tar {
namespace {

constexpr uint64_t kLargestSmallFile = 256 * kKiB;
// Writers pad an archive to whole records. Anything longer is decoded for nothing, so it counts as size.
constexpr uint64_t kLongestPadding = 16 * kMiB;

[[noreturn]] void failLimit(const std::string& subject, uint64_t limit, const char* unit) {
  fail(code::kLimitExceeded, subject + " the limit of " + std::to_string(limit) + ' ' + unit);
}

const char* whySkipped(char typeFlag) {
  if (typeFlag == '3' || typeFlag == '4') return "it is a device";
  return typeFlag == '6' ? "it is a FIFO" : "its type is not known";
}

}  // namespace

Extractor::Target& Extractor::target() {
  if (!target_) target_.emplace(request_.directory.value(), request_.options);
  return *target_;
}

const Entry* Extractor::advance(ByteView& input) {
  for (;;) {
    const Reader::Found found = reader_.next(input);
    if (found == Reader::Found::Nothing) break;
    withContext({}, reader_.entry().name, [&] {
      if (found == Reader::Found::EntryStart) countEntry();
      if (found == Reader::Found::Data) addData(reader_.data());
      if (found == Reader::Found::EntryEnd) endEntry();
    });
    if (found == Reader::Found::EntryStart) return &reader_.entry();
  }
  const uint64_t limit = request_.limits.maxTotalSize;
  if (reader_.bytesAfterEnd() > std::max(kLongestPadding, limit - totalSize_)) {
    failLimit("the data after the end of the archive passes", limit, "bytes");
  }
  return nullptr;
}

void Extractor::countEntry() {
  const uint64_t limit = request_.limits.maxEntries;
  if (++entriesSeen_ > limit) failLimit("the archive has more than", limit, "entries");
}

void Extractor::countSize(uint64_t size) {
  const Limits& limits = request_.limits;
  if (size > limits.maxEntrySize) {
    failLimit("the entry has " + std::to_string(size) + " bytes, more than", limits.maxEntrySize, "bytes");
  }
  if (size > limits.maxTotalSize - totalSize_) {
    failLimit("the entries together are larger than", limits.maxTotalSize, "bytes");
  }
  totalSize_ += size;
}

void Extractor::decide(bool wanted) {
  if (!wanted) return;
  const Entry& entry = reader_.entry();
  withContext({}, entry.name, [&] {
    countSize(entry.size);
    if (request_.directory) beginEntry(entry);
  });
}

void Extractor::beginEntry(const Entry& entry) {
  extract::Item item{.path = extract::safePath(entry.name),
                     .modifiedMs = entry.modifiedMs,
                     .permissions = entry.mode,
                     .index = entriesSeen_};
  auto& [destination, workspace] = target();
  switch (entry.type) {
    case EntryType::File:
      if (entry.size <= kLargestSmallFile) {
        smallFile_ = std::move(item);
      } else if (auto file = destination.beginFile(item, workspace)) {
        largeFile_.emplace(std::move(*file));
      }
      break;
    case EntryType::Directory:
      destination.addDirectory(item, workspace);
      break;
    case EntryType::Symlink:
      // Links wait in memory until the end, so one that is too long to make is kept only in part.
      destination.addSymlink(std::move(item), entry.linkTarget.substr(0, extract::kMaxLinkTarget + 1));
      break;
    case EntryType::HardLink:
      destination.addHardLink(std::move(item), extract::safePath(entry.linkTarget), workspace);
      break;
    case EntryType::Other:
      destination.skip(item, whySkipped(entry.typeFlag));
      break;
  }
}

void Extractor::addData(ByteView bytes) {
  if (smallFile_) smallBytes_.append(bytes);
  if (largeFile_) largeFile_->write(bytes);
}

void Extractor::endEntry() {
  if (largeFile_) target().destination.endFile(*largeFile_);
  if (smallFile_) {
    MemorySource bytes({smallBytes_.view(), nullptr});
    // Progress is measured on the archive, not on what comes out of it.
    os::Control uncounted;
    target().destination.addFile(
        *smallFile_, smallBytes_.size(), [&]() -> Source& { return bytes; }, target().workspace, uncounted);
  }
  largeFile_.reset();
  smallFile_.reset();
  smallBytes_.clear();
}

extract::Report Extractor::finish(const os::Control& control) {
  reader_.finish();
  return request_.directory ? target().destination.finish(control) : extract::Report();
}

}  // namespace zipwright::tar
