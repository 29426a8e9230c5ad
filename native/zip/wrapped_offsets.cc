#include "zip/wrapped_offsets.h"

#include <algorithm>

#include "base/error.h"
#include "zip/entry_decoder.h"
#include "zip/local_header.h"

namespace zipwright::zip {
namespace {

constexpr uint64_t kWrap = uint64_t{kMax32} + 1;
constexpr uint64_t kLongestTried = 4 * kMiB;
// Each costs a pass over the entries.
constexpr uint64_t kMostHiddenWraps = 1024;

uint64_t leastEnd(const Entry& entry) { return entry.offset + kLocalHeaderSize + entry.compressedSize; }

[[noreturn]] void failUnwrapping() {
  fail(code::kCorrupt,
       "the archive is over 4 GiB but was written without ZIP64, and its offsets cannot be restored");
}

// The number of whole wraps that lie between the last entry and the directory.
uint64_t placeInOrder(CentralDirectory& directory) {
  uint64_t end = 0;
  for (Entry& entry : directory.entries) {
    entry.offset = end + ((entry.offset - end) & kMax32);
    end = leastEnd(entry);
  }
  if (end > directory.start || (directory.start - end) / kWrap > kMostHiddenWraps) failUnwrapping();
  return (directory.start - end) / kWrap;
}

bool hasItsHeader(const RandomAccess& file, const Entry& entry) {
  if (file.size() - entry.offset < kLocalHeaderSize + entry.name.size()) return false;
  const Buffer header = file.readRange(entry.offset, kLocalHeaderSize + entry.name.size());
  return signatureAt(header.view(), 0) == signature::kLocalHeader &&
         asText(header.view()).ends_with(entry.name);
}

// Then the wrap after it is a gap, and no part of it. Only a short entry is decoded to see.
bool isWholeAsDeclared(const RandomAccess& file, Entry entry) {
  if (std::max(entry.size, entry.compressedSize) > kLongestTried || entry.has(flag::kEncrypted)) return false;
  const size_t headerSize =
      localHeaderLength(file.readRange(entry.offset, kLocalHeaderSize).view(), entry.offset);
  Buffer stored = file.readRange(entry.offset + headerSize, static_cast<size_t>(entry.compressedSize));
  Buffer plain(static_cast<size_t>(entry.size));
  MutableBytes input = stored.span();
  MutableBytes output = plain.span();
  entry.spaceEnd = file.size();
  try {
    return EntryDecoder(entry, entry.dosTime, {}, {}).decode(input, output, true);
  } catch (const Error&) {
    return false;
  }
}

// No method makes its input much longer, so a size far below the compressed size has wrapped too.
void unwrapSize(Entry& entry) {
  while (entry.size + entry.size / 256 + kMiB < entry.compressedSize) entry.size += kWrap;
}

}  // namespace

bool haveOffsetsWrapped(const RandomAccess& file, const EndRecords& end, uint64_t shift) {
  return !end.zip64 && shift % kWrap == 0 && hasSignatureAt(file, 0, signature::kLocalHeader);
}

void unwrapOffsets(const RandomAccess& file, CentralDirectory& directory) {
  std::vector<Entry>& entries = directory.entries;
  // A wrap that is left over is in or after the last entry whose header is where it should be.
  for (uint64_t left = placeInOrder(directory); left > 0; --left) {
    const auto misplaced =
        std::ranges::partition_point(entries, [&](const Entry& entry) { return hasItsHeader(file, entry); });
    if (misplaced == entries.begin()) failUnwrapping();
    Entry& before = *std::prev(misplaced);
    if (!isWholeAsDeclared(file, before)) before.compressedSize += kWrap;
    std::for_each(misplaced, entries.end(), [](Entry& entry) { entry.offset += kWrap; });
  }
  std::ranges::for_each(entries, unwrapSize);
  directory.tolerated.emplace_back(
      "the archive is over 4 GiB but has no ZIP64, so its offsets were restored");
}

}  // namespace zipwright::zip
