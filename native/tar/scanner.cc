#include "tar/scanner.h"

#include "tar/decompressor.h"

namespace zipwright::tar {
namespace {

// Each block with entries in it takes one job. This size holds at most 4,096 headers, which JavaScript goes
// through in a few milliseconds.
constexpr size_t kScanSize = 2 * kMiB;
constexpr size_t kReadSize = 256 * kKiB;

// The checksum is optional in xz (its specification, 2.1.1.2) and in zstd (RFC 8878, 3.1.1.1.1).
bool hasChecksum(codec::Format format, ByteView start) {
  if (format == codec::Format::Xz) return start.size() > 7 && start[7] != 0;
  if (format == codec::Format::Zstd) return start.size() > 4 && (start[4] & 0x04) != 0;
  return format == codec::Format::Gzip || format == codec::Format::Bzip2 || format == codec::Format::Lzip;
}

}  // namespace

Scanner::Scanner(const std::optional<std::string>& path, ScanOptions options)
    : mayEnd_(!options.salvages), options_(options), reader_(options.concatenated) {
  if (path) file_.emplace(*path);
}

void Scanner::feed(SharedBytes input, bool inputEnded) {
  bytesFed_ += input.view.size();
  inputEnded_ = inputEnded;
  input_ = std::move(input);
  if (decoder_ || (held_.empty() && input_.view.size() >= kBlockSize)) return;
  held_.append(input_.view);
  input_ = {held_.view(), nullptr};
}

size_t Scanner::readFile(MutableBytes out) {
  const size_t count = file_->read(out);
  bytesFed_ += count;
  inputEnded_ = count < out.size();
  return count;
}

bool Scanner::refill() {
  if (!file_ || inputEnded_) return false;
  held_.resize(kReadSize);
  input_.view = held_.view().first(readFile(held_.span()));
  return true;
}

// False while too few bytes have arrived to show the compression.
bool Scanner::chooseDecoder(const os::Threads& threads) {
  refill();
  if (input_.view.size() < kBlockSize && !inputEnded_) return false;
  format_ = compressionOf(input_.view);
  hasChecksum_ = hasChecksum(format_, input_.view);
  const auto makeDecoder = [format = format_, options = options_](const os::Threads& decoding) {
    return makeDecompressor(format, {.threads = decoding,
                                     .maxDictionarySize = options.maxDictionarySize,
                                     .maxReadAhead = codec::readAheadWithin(options.maxTotalSize)});
  };
  decoder_ = makeDecoder(threads);
  if (options_.checkpointsOver && format_ != codec::Format::Stored)
    checkpoints_ = std::make_shared<codec::Checkpoints>(makeDecoder, *options_.checkpointsOver);
  return true;
}

void Scanner::decode(Buffer& bytes) {
  MutableBytes room = bytes.extend(kScanSize);
  do {
    if (inputEnded_) decoder_->expectNoMoreInput();
    const bool isLast = inputEnded_ && mayEnd_;
    complete_ = checkpoints_ ? checkpoints_->decode(*decoder_, input_.view, room, isLast)
                             : decoder_->decode(input_.view, room, isLast);
    // A plain file needs no copying.
    if (file_ && format_ == codec::Format::Stored && !inputEnded_ && !room.empty())
      room = room.subspan(readFile(room));
  } while (!complete_ && !room.empty() && refill());
  mayEnd_ = mayEnd_ || (inputEnded_ && !room.empty());
  bytes.resize(kScanSize - room.size());
  bytesDecoded_ += bytes.size();
}

void Scanner::parse(Block& block) {
  using Found = Reader::Found;
  for (size_t used = 0, end = block.bytes.size();;) {
    ByteView rest = block.bytes.view().subspan(used, end - used);
    const size_t before = used;
    const Found found = reader_.next(rest);
    used = end - rest.size();
    if (found == Found::Nothing) break;
    const bool needsPart = block.parts.empty() || found == Found::EntryStart ||
                           (found != Found::EntryEnd && block.parts.back().size > 0);
    Part& part = needsPart ? block.parts.emplace_back() : block.parts.back();
    if (found == Found::EntryStart) part.entry = reader_.entry();
    if (found == Found::Hole) part.hole += reader_.hole();
    if (found == Found::EntryEnd) part.endsEntry = true;
    if (found != Found::Data) continue;
    part.size = reader_.data().size();
    // Data that used no input is a block that the reader had looked ahead at, so it is appended here.
    part.offset = used > before ? before : block.bytes.size();
    if (used == before) block.bytes.append(reader_.data());
  }
  if (complete_) reader_.finish();
}

bool Scanner::scan(Block& block, const os::Threads& threads) noexcept {
  block.bytes.clear();
  block.parts.clear();
  try {
    if (failure_ || complete_ || !(decoder_ || chooseDecoder(threads))) return false;
    decode(block.bytes);
    parse(block);
    return !block.bytes.empty() || (inputEnded_ && !complete_);
  } catch (...) {
    failure_ = std::current_exception();
    return !block.parts.empty();
  }
}

std::vector<std::string> Scanner::warnings() const {
  std::vector<std::string> warnings;
  if (!reader_.hasEndMarker() && !hasChecksum_)
    warnings.emplace_back("the archive has no end marker and no checksum, so it may have been cut short");
  if (reader_.hasStrayBytesInEndMarker())
    warnings.emplace_back("the archive's end marker should be all zeros, but has stray bytes");
  if (reader_.tail() == Reader::Tail::Archive)
    warnings.emplace_back(
        "another archive follows the end of this one, and was not read: see `concatenated`");
  if (reader_.tail() == Reader::Tail::Junk)
    warnings.emplace_back("data after the end of the archive was ignored");
  if (decoder_ && !decoder_->warning().empty()) warnings.push_back(decoder_->warning());
  return warnings;
}

void Scanner::checkFailure() const {
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace zipwright::tar
