#include "tar/reader.h"

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "tar/fields.h"

namespace zipwright::tar {
namespace {

constexpr size_t kMaxGlobalText = 8 * kKiB;

bool isZero(ByteView bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](uint8_t byte) { return byte == 0; });
}

[[noreturn]] void failBeginsWithZeros() {
  fail(code::kNotAnArchive, "not a tar archive: it begins with zeros");
}

[[noreturn]] void failWipedHeader(uint64_t offset) {
  fail(code::kCorrupt, "the tar header at offset " + std::to_string(offset) +
                           " is damaged: it is all zeros, but the archive goes on");
}

bool isOneOf(char flag, std::string_view flags) { return flags.find(flag) != std::string_view::npos; }

// POSIX says to read an entry of unknown type as a file.
EntryType typeOf(const Header& header) {
  if (header.typeFlag == '1') return EntryType::HardLink;
  if (header.typeFlag == '2') return EntryType::Symlink;
  if (isOneOf(header.typeFlag, "346N")) return EntryType::Other;
  return isOneOf(header.typeFlag, "5D") || header.name.ends_with('/') ? EntryType::Directory
                                                                      : EntryType::File;
}

}  // namespace

ByteView Reader::take(ByteView& input, uint64_t most) {
  const ByteView taken = input.first(static_cast<size_t>(std::min<uint64_t>(most, input.size())));
  input = input.subspan(taken.size());
  offset_ += taken.size();
  return taken;
}

bool Reader::gather(ByteView& input, size_t size) {
  gathered_.append(take(input, size - gathered_.size()));
  return gathered_.size() == size;
}

Reader::Found Reader::next(ByteView& input) {
  while (state_ != State::Data) {
    if (state_ == State::Header) padding_ -= take(input, padding_).size();
    if (tail_ != Tail::None) take(input, input.size());
    if (!gather(input, state_ == State::Extension ? static_cast<size_t>(remaining_) : kBlockSize))
      return Found::Nothing;
    keepsGathered_ = false;
    const bool starts = readBlock();
    if (!keepsGathered_) gathered_.clear();
    if (starts) return Found::EntryStart;
  }
  return nextData(input);
}

bool Reader::readBlock() {
  if (state_ == State::Header) return readHeader();
  if (state_ == State::AfterLink) return readAfterLink();
  if (state_ == State::SparseBlocks || state_ == State::SparseLines)
    return withContext({}, entry_.name, [&] { return readSparseBlock(); });
  if (state_ == State::Extension) {
    readExtension();
  } else {
    state_ == State::EndMarker ? readEndMarker() : readAfterEnd();
  }
  return false;
}

Reader::Found Reader::nextData(ByteView& input) {
  while (remaining_ == 0) {
    if (!sparse_ || position_ == entry_.size) {
      state_ = State::Header;
      return Found::EntryEnd;
    }
    const auto& extents = sparse_->extents();
    const auto extent =
        nextExtent_ < extents.size() ? extents[nextExtent_++] : SparseMap::Extent{entry_.size};
    hole_ = extent.offset - position_;
    remaining_ = extent.size;
    position_ = extent.offset + extent.size;
    if (hole_ > 0) return Found::Hole;
  }
  if (gathered_.empty()) {
    data_ = take(input, remaining_);
  } else {
    // The block that was looked at after a hard link. It holds the padding too, if the data ends in it.
    data_ = gathered_.view().first(static_cast<size_t>(std::min<uint64_t>(remaining_, kBlockSize)));
    if (remaining_ < kBlockSize) padding_ = 0;
    gathered_.clear();
  }
  remaining_ -= data_.size();
  return data_.empty() ? Found::Nothing : Found::Data;
}

bool Reader::readHeader() {
  const ByteView block = gathered_.view();
  if (isZero(block)) {
    if (awaitsEntry_) fail(code::kCorrupt, "the tar archive is truncated after an extension header");
    state_ = State::EndMarker;
    return false;
  }
  if (!hasValidChecksum(block)) {
    if (offset_ == kBlockSize)
      fail(code::kNotAnArchive, "not a tar archive: it does not begin with a header");
    fail(code::kCorrupt, "the tar header at offset " + std::to_string(offset_ - kBlockSize) +
                             " is damaged: its checksum does not match");
  }
  hasHeader_ = true;
  Header header = parseHeader(block);
  if (!isOneOf(header.typeFlag, "xXgLKV")) return beginEntry(std::move(header));
  beginExtension(header);
  return false;
}

void Reader::expectData(State state, uint64_t size) {
  state_ = state;
  remaining_ = size;
  padding_ = (kBlockSize - size % kBlockSize) % kBlockSize;
}

bool Reader::beginEntry(Header header) {
  Overrides own = std::exchange(pending_, {});
  own.applyTo(header, global_);
  const char flag = header.typeFlag;
  // Symbolic links, devices, directories and FIFOs have no data, whatever size they give.
  if (isOneOf(flag, "23456")) header.size = 0;
  const EntryType type = typeOf(header);
  entry_ = {std::move(header), type, {}, type == EntryType::File && flag != '\0' && !isOneOf(flag, "07SM")};
  extensions_ = 0;
  awaitsEntry_ = false;
  sparse_ = type == EntryType::File ? std::move(own.sparse) : std::nullopt;

  if (flag == 'M') entry_.whyUnsupported = "the file continues from another volume";
  if (own.hasSolarisHoles || (sparse_ && !sparse_->isKnownVersion())) {
    entry_.whyUnsupported = "this form of sparse file is not supported";
    sparse_.reset();
  }
  return withContext({}, entry_.name, [&] {
    if (flag == 'S' && sparse_.emplace().readHeader(gathered_.view())) {
      state_ = State::SparseBlocks;
    } else if (sparse_ && sparse_->isInData()) {
      state_ = State::SparseLines;
    } else if (flag == '1' && entry_.size > 0 && !own.size) {
      state_ = State::AfterLink;
    } else {
      return startData();
    }
    return false;
  });
}

bool Reader::readSparseBlock() {
  SparseMap& map = sparse_.value();
  if (state_ == State::SparseBlocks) return !map.readContinuation(gathered_.view()) && startData();
  if (entry_.size < kBlockSize) fail(code::kCorrupt, "the map of a sparse file is longer than its entry");
  entry_.size -= kBlockSize;
  return !map.readLines(gathered_.view()) && startData();
}

// Pax lets a hard link have data, while older writers give the target's size and no data. Only what comes
// next tells them apart.
bool Reader::readAfterLink() {
  const ByteView block = gathered_.view();
  if (isZero(block) ? !hasPax_ : hasValidChecksum(block)) entry_.size = 0;
  keepsGathered_ = true;
  return startData();
}

bool Reader::startData() {
  expectData(State::Data, entry_.size);
  entry_.dataOffset = offset_ - (keepsGathered_ ? kBlockSize : 0);
  if (!sparse_) return true;
  sparse_->check(entry_.size);
  entry_.extents = sparse_->extents();
  entry_.size = sparse_->fileSize();
  remaining_ = position_ = 0;
  nextExtent_ = 0;
  return true;
}

void Reader::beginExtension(const Header& header) {
  if (header.size > kMaxExtensionSize) {
    fail(code::kLimitExceeded, "a tar extension header of " + std::to_string(header.size) +
                                   " bytes is larger than the limit of " + std::to_string(kMaxExtensionSize));
  }
  if (++extensions_ > kMaxExtensions) {
    fail(code::kLimitExceeded,
         "a tar entry has more than the limit of " + std::to_string(kMaxExtensions) + " extension headers");
  }
  extensionFlag_ = header.typeFlag;
  awaitsEntry_ = awaitsEntry_ || !isOneOf(extensionFlag_, "gV");
  expectData(State::Extension, header.size);
}

// V, a volume's label, says nothing that we need.
void Reader::readExtension() {
  const ByteView bytes = gathered_.view();
  hasPax_ = hasPax_ || isOneOf(extensionFlag_, "xXg");
  if (isOneOf(extensionFlag_, "xX")) pending_.readPax(bytes);
  if (extensionFlag_ == 'g') global_.readPax(bytes);
  // Every later entry gets a copy of the global values, so they must be short.
  if (global_.textSize() > kMaxGlobalText)
    fail(code::kLimitExceeded, "a global pax header's names and attributes are too long");
  if (extensionFlag_ == 'L') pending_.name = textOf(bytes);
  if (extensionFlag_ == 'K') pending_.linkTarget = textOf(bytes);
  state_ = State::Header;
}

// Taking one wiped header for the end would lose the entries after it. But some writers, such as Maven's,
// left stray bytes in the second block of zeros. What follows that block tells the two cases apart.
void Reader::readEndMarker() {
  const ByteView block = gathered_.view();
  const bool isHeader = hasValidChecksum(block);
  state_ = State::Ended;
  if (isZero(block) || (concatenated_ && isHeader)) return readAfterEnd();
  if (!hasHeader_) failBeginsWithZeros();
  if (isHeader) failWipedHeader(offset_ - 2 * kBlockSize);
  doubtfulEnd_ = {offset_ - 2 * kBlockSize, !isZero(kName.in(block))};
  hasStrayBytes_ = true;
}

void Reader::checkDoubtfulEnd(const DoubtfulEnd& end) {
  const ByteView block = gathered_.view();
  if (concatenated_ && hasValidChecksum(block)) return doubtfulEnd_.reset();
  // A wiped header and a short file's data would be followed by a whole end marker of their own.
  const bool hasAnotherEnd = offset_ >= end.offset + 4 * kBlockSize;
  if (!isZero(block) || (end.mayBeData && hasAnotherEnd)) failWipedHeader(end.offset);
}

void Reader::readAfterEnd() {
  if (doubtfulEnd_) checkDoubtfulEnd(*doubtfulEnd_);
  if (isZero(gathered_.view())) return;
  // A disk image may begin with zeros too, and would pass for an empty archive.
  if (!hasHeader_ && !hasValidChecksum(gathered_.view())) failBeginsWithZeros();
  if (concatenated_) {
    state_ = State::Header;
    keepsGathered_ = true;
    global_ = {};
    hasPax_ = false;
    extensions_ = 0;
  } else {
    tail_ = hasValidChecksum(gathered_.view()) ? Tail::Archive : Tail::Junk;
  }
}

void Reader::finish() {
  const bool hasEnded = state_ == State::Ended || state_ == State::EndMarker;
  const bool isClean = isZero(gathered_.view());
  if (hasEnded && isClean) return;
  if (hasEnded && !hasHeader_ && tail_ == Tail::None) failBeginsWithZeros();
  if (state_ == State::EndMarker) {
    hasStrayBytes_ = true;
    return;
  }
  if (state_ == State::Ended && !concatenated_) {
    tail_ = Tail::Junk;
    return;
  }
  if (offset_ < kBlockSize) fail(code::kNotAnArchive, "not a tar archive: it is shorter than one header");
  if (state_ == State::Header && gathered_.empty() && padding_ == 0 && !awaitsEntry_) return;
  const bool inEntry = state_ != State::Header && state_ != State::Extension && !hasEnded;
  throw Error(code::kCorrupt, "the tar archive is truncated at offset " + std::to_string(offset_), {},
              inEntry ? entry_.name : "");
}

}  // namespace zipwright::tar
