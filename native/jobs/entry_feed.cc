#include "jobs/entry_feed.h"

#include "zip/scanner.h"

namespace zipwright::jobs {
namespace {

using Sizes = zip::EntryDecoder::Sizes;

// Shrink and implode, methods 1 and 6, end only where their size says. So may LZMA.
bool marksItsEnd(const zip::Entry& entry) {
  const uint16_t method = entry.wrapping().method;
  return method != 1 && method != 6 && (method != 14 || entry.has(zip::flag::kMethodBit1));
}

}  // namespace

EntryFeed::EntryFeed(const zip::ArchivedContent& entry, std::string name, zip::Password password)
    : archive_(entry.archive),
      entry_(entry.entry()),
      localDosTime_(zip::StoredBytes(*archive_, entry_).localDosTime()),
      name_(std::move(name)),
      path_(archive_->path()),
      password_(std::move(password)),
      maxDictionarySize_(archive_->maxDictionarySize()) {}

EntryFeed::EntryFeed(ByteView scannedHeader, std::string name, std::string path, zip::Password password,
                     uint64_t maxDictionarySize)
    : header_(scannedHeader),
      entry_(zip::scannedEntry(header_.view())),
      localDosTime_(entry_.dosTime),
      name_(std::move(name)),
      path_(std::move(path)),
      password_(std::move(password)),
      maxDictionarySize_(maxDictionarySize) {
  if (!entry_.has(zip::flag::kDescriptor)) return;
  sizes_ = Sizes::Later;
  entry_.compressedSize = 0;
}

void EntryFeed::feed(ByteView stored, const std::optional<zip::Sums>& sums) {
  if (!stored.empty()) {
    stored_.dropFront(stored_.size() - input_.size());
    stored_.append(stored);
    input_ = stored_.span();
  }
  if (!sums) return;
  inputEnded_ = true;
  entry_.crc = sums->crc;
  entry_.size = sums->size;
}

void EntryFeed::startDecoder(const os::Threads& threads) {
  if (sizes_ == Sizes::Later && !marksItsEnd(entry_)) {
    fail(code::kUnsupported,
         "the entry's method needs its size, which comes after it: use openZip or unzip for this archive");
  }
  decoder_.emplace(entry_, localDosTime_, password_, threads, sizes_, maxDictionarySize_);
}

EntryFeed::State EntryFeed::decode(Buffer& out, size_t size, const os::Threads& threads) {
  return withContext(path_, name_, [&] {
    if (!decoder_) startDecoder(threads);
    if (keptBack_) out.append({&*keptBack_, 1});
    MutableBytes room = out.extend(size);
    const bool verified = decoder_->decode(input_, room, inputEnded_);
    out.resize(out.size() - room.size());
    if (verified) return State::Verified;
    if (!out.empty()) {
      keptBack_ = out.view().back();
      out.resize(out.size() - 1);
    }
    return room.empty() || inputEnded_ ? State::HasMore : State::WantsInput;
  });
}

}  // namespace zipwright::jobs
