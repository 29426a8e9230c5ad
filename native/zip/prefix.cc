#include "zip/prefix.h"

#include <algorithm>

#include "zip/local_header.h"

namespace zipwright::zip {
namespace {

constexpr uint64_t kSearched = 64 * kKiB;
// Deflate puts this much in front of bytes that it cannot shorten.
constexpr uint64_t kStoredBlockHeaderSize = 5;

// Whether `accepts(header, dataStart)` holds for a likely local header in the kSearched bytes from `start`.
template <typename Accepts>
bool anyLocalHeader(const RandomAccess& file, uint64_t start, uint64_t end, Accepts accepts) {
  const Buffer block = file.readRange(start, static_cast<size_t>(std::min(end - start, kSearched)));
  const ByteView bytes = block.view();
  for (size_t at = findSignature(bytes, 0); at < bytes.size(); at = findSignature(bytes, at + 1)) {
    const ByteView rest = bytes.subspan(at);
    if (!looksLikeLocalHeader(rest)) continue;
    const size_t length = localHeaderLength(rest, start + at);
    if (length <= rest.size() && accepts(parseLocalHeader(rest, start + at), start + at + length))
      return true;
  }
  return false;
}

bool beginsWithHeader(const RandomAccess& file) {
  return file.size() >= kLocalHeaderSize && looksLikeLocalHeader(file.readRange(0, kLocalHeaderSize).view());
}

}  // namespace

void checkIsOutermost(const RandomAccess& file, uint64_t prefixSize, const EndRecords& end) {
  if (prefixSize < kLocalHeaderSize) return;
  // One whole archive may follow another.
  if (beginsWithHeader(file) && !hasSignatureAt(file, prefixSize - kEndSize, signature::kEnd))
    throw InnerArchive();
  for (const uint32_t next : {signature::kLocalHeader, signature::kDescriptor, signature::kCentralHeader}) {
    if (hasSignatureAt(file, end.end, next)) throw InnerArchive();
  }
  const auto encloses = [&](const Entry& entry, uint64_t dataStart) {
    return prefixSize - dataStart <= kStoredBlockHeaderSize
               ? entry.compressedSize > 0 || entry.has(flag::kDescriptor)
               : dataStart + entry.compressedSize >= end.end && entry.compressedSize != kMax32;
  };
  if (anyLocalHeader(file, prefixSize - std::min(prefixSize, kSearched), prefixSize, encloses))
    throw InnerArchive();
}

bool beginsAsArchive(const RandomAccess& file) {
  if (hasSignatureAt(file, 0, signature::kLocalHeader)) return true;
  if (file.size() < kLocalHeaderSize || asText(file.readRange(0, 2).view()) != "#!") return false;
  return anyLocalHeader(file, 0, file.size(), [](const Entry&, uint64_t) { return true; });
}

}  // namespace zipwright::zip
