#include "zip/stored_bytes.h"

#include <algorithm>

#include "zip/local_header.h"

namespace zipwright::zip {
namespace {

constexpr uint64_t kLargestPrefetch = 2 * kMiB;
constexpr uint64_t kUsualExtraSize = 128;
constexpr uint64_t kNearHeader = 4 * kKiB;
constexpr uint64_t kMostReadAtOnce = 256 * kKiB;

}  // namespace

StoredBytes::StoredBytes(const Archive& archive, const Entry& entry)
    : archive_(archive), entry_(entry), remaining_(entry.compressedSize) {
  entry.checkFitsItsSpace();
  const uint64_t wanted = kLocalHeaderSize + entry.name.size() + kUsualExtraSize +
                          (remaining_ <= kLargestPrefetch ? remaining_ : 0);
  prefetched_ = archive.bytes().readRange(
      entry.offset, static_cast<size_t>(std::min(wanted, entry.spaceEnd - entry.offset)));

  const size_t headerSize = localHeaderLength(prefetched_.view(), entry.offset);
  entry.checkFitsItsSpace(headerSize);
  if (headerSize > prefetched_.size()) prefetched_ = archive.bytes().readRange(entry.offset, headerSize);

  // The sizes and the CRC come from the directory, which has them even when a descriptor was used.
  const Entry local = parseLocalHeader(prefetched_.view(), entry.offset);
  if (!local.name.empty() && !isSameName(local.name, entry.name))
    fail(code::kCorrupt, "the local header names the entry differently: \"" + std::string(local.name) + "\"");
  localDosTime_ = local.dosTime;
  localExtra_ = local.extra;
  unread_ = prefetched_.span().subspan(headerSize);
  start_ = entry.offset + headerSize;
  position_ = entry.offset + prefetched_.size();
}

void StoredBytes::readRaw(MutableBytes out) {
  ByteView ready = unread_;
  unread_ = unread_.subspan(transfer(ready, out));
  if (out.empty()) return;
  archive_.bytes().readAt(position_, out);
  position_ += out.size();
}

size_t StoredBytes::read(MutableBytes out) {
  out = out.first(static_cast<size_t>(std::min<uint64_t>(out.size(), remaining_)));
  readRaw(out);
  remaining_ -= out.size();
  return out.size();
}

void StoredBytes::skip(uint64_t count) {
  const auto held = static_cast<size_t>(std::min<uint64_t>(count, unread_.size()));
  unread_ = unread_.subspan(held);
  position_ += count - held;
  remaining_ -= count;
}

MutableBytes StoredBytes::takePrefetched() {
  const auto count = static_cast<size_t>(std::min<uint64_t>(unread_.size(), remaining_));
  remaining_ -= count;
  return std::exchange(unread_, {}).first(count);
}

void checkLocalHeaders(const Archive& archive, const os::Control& control) {
  const RandomAccess& file = archive.bytes();
  const std::vector<Entry>& entries = archive.entries();
  Buffer block;
  for (size_t first = 0, end = 0; first < entries.size(); first = end) {
    control.checkCancelled();
    // Headers that lie close together are read at once.
    const uint64_t start = entries[first].offset;
    const auto isNear = [&](size_t index) {
      return entries[index].offset - entries[index - 1].offset <= kNearHeader &&
             entries[index].offset - start <= kMostReadAtOnce &&
             entries[index].offset + kLocalHeaderSize <= file.size();
    };
    for (end = first + 1; end < entries.size() && isNear(end);) ++end;
    block.resize(static_cast<size_t>(entries[end - 1].offset - start) + kLocalHeaderSize);
    withContext(archive.path(), entries[first].name, [&] { file.readAt(start, block.span()); });
    for (const Entry& entry : std::span(entries).subspan(first, end - first)) {
      const ByteView header = block.view().subspan(static_cast<size_t>(entry.offset - start));
      withContext(archive.path(), entry.name, [&] { return localHeaderLength(header, entry.offset); });
    }
  }
}

}  // namespace zipwright::zip
