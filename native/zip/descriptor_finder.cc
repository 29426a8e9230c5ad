#include "zip/descriptor_finder.h"

#include <algorithm>

#include "base/little_endian.h"
#include "codec/crc32.h"
#include "zip/extra_fields.h"
#include "zip/local_header.h"

namespace zipwright::zip {
namespace {

// Without the signature, which is optional.
constexpr size_t kNarrowSize = 12;
constexpr size_t kWideSize = 20;
constexpr size_t kLongest = kSignatureSize + kWideSize;

bool isHeaderAt(ByteView bytes, size_t at) {
  const uint32_t found = signatureAt(bytes, at);
  return found == signature::kLocalHeader || found == signature::kCentralHeader;
}

}  // namespace

DescriptorFinder::DescriptorFinder(const Entry& local)
    : claimed_{local.crc, local.compressedSize, local.size},
      expectsWide_(extra::find(local.extra, extra::kZip64).has_value()),
      checksCrc_(local.method == 0 && !local.has(flag::kEncrypted)) {}

DescriptorFinder::Found DescriptorFinder::search(ByteView bytes, bool inputEnded) {
  std::optional<Found> found;
  for (size_t at = findSignature(bytes, 0); !found && at < bytes.size(); at = findSignature(bytes, at + 1)) {
    if (signatureAt(bytes, at) == signature::kDescriptor) found = signedAt(bytes, at, inputEnded);
    if (isHeaderAt(bytes, at)) found = unsignedBefore(bytes, at);
  }
  // An archive may be cut before the signature that follows a descriptor is whole.
  for (size_t cut = 0; inputEnded && !found && cut < std::min(kSignatureSize, bytes.size()); ++cut)
    found = unsignedBefore(bytes, bytes.size() - cut);
  if (found && found->sums) return *found;

  const size_t sure =
      std::min(found ? found->stored : bytes.size(), bytes.size() - std::min(bytes.size(), kLongest));
  if (checksCrc_) crc_ = crcUpTo(bytes, sure);
  summed_ = 0;
  passed_ += sure;
  return {.stored = sure};
}

// Gives no sums when it takes more bytes to tell.
std::optional<DescriptorFinder::Found> DescriptorFinder::signedAt(ByteView bytes, size_t at,
                                                                  bool inputEnded) {
  const size_t fieldsAt = at + kSignatureSize;
  const size_t available = bytes.size() - fieldsAt;
  if (available < kNarrowSize) return inputEnded ? std::nullopt : std::optional(Found{.stored = at});
  const std::optional<Sums> narrow = sumsAt(bytes, at, fieldsAt, false);
  if (!narrow) return std::nullopt;

  // Writers disagree on when sizes have 64 bits. Read as narrow, a wide descriptor gives the upper half of
  // its compressed size as the size. For an empty entry, all that is left of it is zeros, which are skipped.
  const bool mayBeWide = narrow->size == narrow->compressedSize >> 32;
  const bool looksEmpty = narrow->crc == 0 && narrow->compressedSize <= 2 && !expectsWide_;
  if (mayBeWide && !looksEmpty && !isHeaderAt(bytes, fieldsAt + kNarrowSize)) {
    if (available >= kWideSize) return Found{at, kLongest, sumsAt(bytes, at, fieldsAt, true)};
    if (!inputEnded) return Found{.stored = at};
  }
  return Found{at, kSignatureSize + kNarrowSize, narrow};
}

std::optional<DescriptorFinder::Found> DescriptorFinder::unsignedBefore(ByteView bytes, size_t end) {
  for (const size_t length : {kWideSize, kNarrowSize}) {
    if (end < length) continue;
    const size_t at = end - length;
    if (const auto sums = sumsAt(bytes, at, at, length == kWideSize)) return Found{at, length, sums};
  }
  // Some writers set the flag, fill in the header after all, and write no descriptor.
  if (claimed_.compressedSize > 0 && claimed_.compressedSize == passed_ + end) return Found{end, 0, claimed_};
  return std::nullopt;
}

// Nothing unless the fields describe bytes that end at `at`.
std::optional<Sums> DescriptorFinder::sumsAt(ByteView bytes, size_t at, size_t fieldsAt, bool isWide) {
  FieldReader fields(bytes.subspan(fieldsAt), "the data descriptor");
  const uint64_t distance = passed_ + at;
  const uint32_t crc = fields.u32();
  if (isWide ? fields.u64() != distance : fields.u32() != (distance & kMax32)) return std::nullopt;
  if (checksCrc_ && crc != crcUpTo(bytes, at)) return std::nullopt;
  return Sums{crc, distance, isWide ? fields.u64() : fields.u32()};
}

// Candidates move forward, give or take a descriptor's length, so each byte is summed about once.
uint32_t DescriptorFinder::crcUpTo(ByteView bytes, size_t end) {
  const size_t settled = std::max(summed_, end - std::min(end, 2 * kLongest));
  crc_ = codec::crc32(bytes.subspan(summed_, settled - summed_), crc_);
  summed_ = settled;
  return codec::crc32(bytes.subspan(settled, end - settled), crc_);
}

}  // namespace zipwright::zip
