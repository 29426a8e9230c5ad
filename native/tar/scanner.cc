#include "tar/scanner.h"

#include "codec/gzip/gzip_header.h"

namespace zipwright::tar {
namespace {

// Small enough to stay in cache between the thread that decodes and the one that writes.
constexpr size_t kScanSize = 512 * kKiB;

// A plain archive begins with a name, which may look like any magic number.
codec::Format compressionOf(ByteView start) {
  if (hasValidChecksum(start)) return codec::Format::Stored;
  if (asText(start).starts_with(asText(codec::kGzipMagic))) return codec::Format::Gzip;
  return asText(start).starts_with("BZh") ? codec::Format::Bzip2 : codec::Format::Stored;
}

}  // namespace

Scanner::Scanner(const std::optional<std::string>& path) {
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
  held_.resize(kScanSize / 2);
  input_.view = held_.view().first(readFile(held_.span()));
  return true;
}

// False while too little has arrived to tell.
bool Scanner::chooseDecoder(const os::Threads& threads) {
  refill();
  if (input_.view.size() < kBlockSize && !inputEnded_) return false;
  format_ = compressionOf(input_.view);
  decoder_ = codec::makeDecoder(format_, {threads});
  return true;
}

void Scanner::decode(Buffer& bytes) {
  MutableBytes room = bytes.extend(kScanSize);
  do {
    complete_ = decoder_->decode(input_.view, room, inputEnded_);
    // A plain file needs no copying.
    if (file_ && format_ == codec::Format::Stored && !inputEnded_ && !room.empty())
      room = room.subspan(readFile(room));
  } while (!complete_ && !room.empty() && refill());
  bytes.resize(kScanSize - room.size());
}

void Scanner::parse(Block& block) {
  using Found = Reader::Found;
  ByteView rest = block.bytes.view();
  for (Found found = reader_.next(rest); found != Found::Nothing; found = reader_.next(rest)) {
    if (found == Found::EntryStart || block.parts.empty()) block.parts.emplace_back();
    Part& part = block.parts.back();
    if (found == Found::EntryStart) part.entry = reader_.entry();
    if (found == Found::EntryEnd) part.endsEntry = true;
    if (found != Found::Data) continue;
    part.size = reader_.data().size();
    part.offset = block.bytes.size() - rest.size() - part.size;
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

void Scanner::checkFailure() const {
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace zipwright::tar
