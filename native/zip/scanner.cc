#include "zip/scanner.h"

#include <algorithm>

#include "base/little_endian.h"
#include "zip/extra_fields.h"
#include "zip/limits.h"
#include "zip/local_header.h"

namespace zipwright::zip {
namespace {

// Enough for a descriptor that no flag announced.
constexpr uint64_t kMostStrayBytes = 24;

}  // namespace

Entry scannedEntry(ByteView header, uint64_t offset) {
  Entry entry = parseLocalHeader(header, offset);
  entry.spaceEnd = UINT64_MAX;
  const auto field = extra::find(entry.extra, extra::kZip64);
  if (!field || (entry.size != kMax32 && entry.compressedSize != kMax32)) return entry;
  // 4.5.3 asks for both sizes here, but some writers give only those that did not fit.
  FieldReader values(*field, "the ZIP64 field");
  for (uint64_t* value : {&entry.size, &entry.compressedSize}) {
    if (*value == kMax32 || field->size() >= 16) *value = values.u64();
    if (!entry.has(flag::kDescriptor)) checkZip64Value(*value);
  }
  return entry;
}

void Scanner::feed(ByteView input, bool inputEnded) {
  if (used_ > 0) buffer_.dropFront(std::exchange(used_, 0));
  buffer_.append(input);
  inputEnded_ = inputEnded;
}

ByteView Scanner::take(size_t count) {
  const ByteView taken = unread().first(count);
  used_ += count;
  position_ += count;
  return taken;
}

std::optional<Scanner::Part> Scanner::next() {
  Part part;
  while (state_ == State::BetweenEntries && findRecord()) {
    if (state_ == State::BetweenEntries) part.header = takeHeader();
  }
  if (state_ == State::InDirectory) gatherDirectory();
  if (state_ == State::InEntry) takeStored(part);
  if (!part.header.empty() || !part.stored.empty() || part.sums) return part;
  checkMoreMayCome();
  return std::nullopt;
}

// Moves to the directory, or to a local header that is all there. A program may stand before the first
// entry, padding between entries, and a signature, as in an APK, after the last.
bool Scanner::findRecord() {
  for (;; skip(1)) {
    const size_t at = findSignature(unread(), 0);
    if (at == unread().size()) {
      skip(at - std::min(at, kSignatureSize - 1));
      return false;
    }
    skip(at);
    const uint32_t found = signatureAt(unread(), 0);
    const bool isInPrefix = passed_.empty() && position_ > 0;
    if (!isInPrefix &&
        (found == signature::kCentralHeader || found == signature::kEnd || found == signature::kEnd64)) {
      state_ = State::InDirectory;
      return true;
    }
    if (found != signature::kLocalHeader) continue;
    if (unread().size() < kLocalHeaderSize) return false;
    if (isInPrefix && !looksLikeLocalHeader(unread())) continue;
    // After damage, a header may belong to an archive that is stored inside this one.
    if (!isInPrefix && strayBytes_ > kMostStrayBytes) {
      fail(code::kCorrupt, "the bytes before offset " + std::to_string(position_) +
                               " belong to no entry: a header is damaged, or was left out");
    }
    return unread().size() >= localHeaderLength(unread(), position_);
  }
}

void Scanner::skip(size_t count) {
  strayBytes_ += count - static_cast<size_t>(std::ranges::count(take(count), 0));
  if (passed_.empty() && position_ > kMaxTrailingBytes)
    fail(code::kNotAnArchive, "not a ZIP archive: it begins with no entry");
}

// Empty for a header that only fills a gap.
ByteView Scanner::takeHeader() {
  const uint64_t offset = position_;
  const ByteView header = take(localHeaderLength(unread(), offset));
  const Entry entry = scannedEntry(header, offset);
  if (onlyFillsGap(entry)) return {};
  if (passed_.empty() && offset > kSignatureSize)
    tolerated_.push_back(std::to_string(offset) + " bytes come before the first entry");
  passed_.begin(entry);
  strayBytes_ = 0;
  sums_ = {entry.crc, entry.compressedSize, entry.size};
  remaining_ = entry.compressedSize;
  finder_.reset();
  if (entry.has(flag::kDescriptor)) finder_.emplace(entry);
  state_ = State::InEntry;
  return header;
}

void Scanner::takeStored(Part& part) {
  if (finder_) {
    const DescriptorFinder::Found found = finder_->search(unread(), inputEnded_);
    part.stored = take(found.stored);
    take(found.descriptorLength);
    part.sums = found.sums;
  } else {
    part.stored = take(static_cast<size_t>(std::min<uint64_t>(remaining_, unread().size())));
    remaining_ -= part.stored.size();
    if (remaining_ == 0) part.sums = sums_;
  }
  if (!part.sums) return;
  passed_.end(*part.sums);
  state_ = State::BetweenEntries;
}

void Scanner::gatherDirectory() {
  passed_.checkRoomForDirectory(unread().size());
  if (!inputEnded_) return;
  for (std::string& fault : passed_.checkAgainst(unread(), position_)) tolerated_.push_back(std::move(fault));
  state_ = State::Ended;
}

void Scanner::checkMoreMayCome() const {
  if (!inputEnded_ || state_ == State::Ended) return;
  if (state_ == State::InEntry) {
    throw Error(code::kCorrupt,
                finder_
                    ? "the archive is truncated or damaged: no descriptor ends the entry"
                    : "the archive is truncated: the entry lacks " + std::to_string(remaining_) + " bytes",
                {}, passed_.lastName());
  }
  if (passed_.empty() && signatureAt(unread(), 0) != signature::kLocalHeader)
    fail(code::kNotAnArchive, "not a ZIP archive: it has no entry and no end record");
  fail(code::kCorrupt, "the archive is truncated: it ends before its directory");
}

}  // namespace zipwright::zip
