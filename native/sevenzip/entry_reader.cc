#include "sevenzip/entry_reader.h"

namespace zipwright::sevenzip {

void EntryReader::begin(size_t entry, std::string name) {
  name_ = std::move(name);
  contents_ = archive_->contentsOf(entry);
  if (contents_ != nullptr && decoder_ && !decoder_->canReach(*contents_)) decoder_.reset();
}

bool EntryReader::read(Buffer& out, size_t size) {
  return withContext(archive_->path(), name_, [&] { return decode(out, size); });
}

bool EntryReader::decode(Buffer& out, size_t size) {
  constexpr uint64_t kMostDecoded = 16 * kMiB;
  if (contents_ == nullptr) return true;
  if (!decoder_)
    decoder_ = std::make_unique<BlockDecoder>(archive_->header().streams, contents_->block, setup_);
  const uint64_t start = decoder_->position();
  const uint64_t end = contents_->offset + contents_->size;
  do {
    if (decoder_->read(*contents_, out, size - out.size())) return true;
    // The last bytes are not given before they have been verified.
  } while (decoder_->position() == end || (out.size() < size && decoder_->position() - start < kMostDecoded));
  return false;
}

}  // namespace zipwright::sevenzip
