#include "tar/reader.h"

#include <algorithm>
#include <utility>

#include "base/error.h"

namespace zipwright::tar {
namespace {

constexpr size_t kMaxGlobalText = 8 * kKiB;

bool isZero(ByteView bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](uint8_t byte) { return byte == 0; });
}

bool isOneOf(char flag, std::string_view flags) { return flags.find(flag) != std::string_view::npos; }

EntryType typeOf(const Header& header) {
  switch (header.typeFlag) {
    case '\0':
    case '0':
    case '7':
      return header.name.ends_with('/') ? EntryType::Directory : EntryType::File;
    case '1':
      return EntryType::HardLink;
    case '2':
      return EntryType::Symlink;
    case '5':
    case 'D':
      return EntryType::Directory;
    case 'S':
      throw Error(code::kUnsupported, "sparse files are not supported", {}, header.name);
    case 'M':
      throw Error(code::kUnsupported, "the file continues from another volume", {}, header.name);
    default:
      return EntryType::Other;
  }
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
  for (;; gathered_.clear()) {
    switch (state_) {
      case State::Header:
        padding_ -= take(input, padding_).size();
        if (!gather(input, kBlockSize)) return Found::Nothing;
        if (!readHeader()) break;
        gathered_.clear();
        return Found::EntryStart;
      case State::Extension:
        if (!gather(input, static_cast<size_t>(remaining_))) return Found::Nothing;
        readExtension();
        break;
      case State::Data:
        if (remaining_ == 0) {
          state_ = State::Header;
          return Found::EntryEnd;
        }
        data_ = take(input, remaining_);
        remaining_ -= data_.size();
        return data_.empty() ? Found::Nothing : Found::Data;
      case State::EndMarker:
        if (!gather(input, kBlockSize)) return Found::Nothing;
        readEndMarker();
        break;
      case State::Ended:
        bytesAfterEnd_ += take(input, input.size()).size();
        return Found::Nothing;
    }
  }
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
  Header header = parseHeader(block);
  const bool isExtension = isOneOf(header.typeFlag, "xXgLKV");
  isExtension ? beginExtension(header) : beginEntry(std::move(header));
  return !isExtension;
}

void Reader::expectData(State state, uint64_t size) {
  state_ = state;
  remaining_ = size;
  padding_ = (kBlockSize - size % kBlockSize) % kBlockSize;
}

void Reader::beginEntry(Header header) {
  global_.applyTo(header);
  std::exchange(pending_, {}).applyTo(header);
  // Links, devices, directories and FIFOs have no data, whatever size they give.
  if (isOneOf(header.typeFlag, "123456")) header.size = 0;
  const EntryType type = typeOf(header);
  entry_ = {std::move(header), type};
  extensions_ = 0;
  awaitsEntry_ = false;
  expectData(State::Data, entry_.size);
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
  if (isOneOf(extensionFlag_, "xX")) pending_.readPax(bytes);
  if (extensionFlag_ == 'g') global_.readPax(bytes);
  // Every later entry would hold a copy.
  if (global_.textSize() > kMaxGlobalText)
    fail(code::kLimitExceeded, "a global pax header's names are too long");
  if (extensionFlag_ == 'L') pending_.name = textOf(bytes);
  if (extensionFlag_ == 'K') pending_.linkTarget = textOf(bytes);
  state_ = State::Header;
}

// Taking one wiped header for the end would lose the entries after it.
void Reader::readEndMarker() {
  if (!isZero(gathered_.view())) {
    if (offset_ == 2 * kBlockSize) fail(code::kNotAnArchive, "not a tar archive: it begins with zeros");
    fail(code::kCorrupt, "the tar header at offset " + std::to_string(offset_ - 2 * kBlockSize) +
                             " is damaged: it is all zeros, but the archive goes on");
  }
  state_ = State::Ended;
}

void Reader::finish() const {
  if (state_ == State::Ended || (state_ == State::EndMarker && isZero(gathered_.view()))) return;
  if (offset_ < kBlockSize) fail(code::kNotAnArchive, "not a tar archive: it is shorter than one header");
  throw Error(code::kCorrupt, "the tar archive is truncated at offset " + std::to_string(offset_), {},
              state_ == State::Data ? entry_.name : "");
}

}  // namespace zipwright::tar
