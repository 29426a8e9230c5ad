#include "zip/entry_reader.h"

#include <algorithm>
#include <array>

#include "codec/crc32.h"
#include "codec/deflate/deflate.h"

namespace zipwright::zip {

EntryReader::EntryReader(std::shared_ptr<const Archive> archive, size_t index, const Password& password,
                         os::Threads threads)
    : archive_(std::move(archive)),
      entry_(archive_->entries().at(index)),
      wrapping_(entry_.wrapping()),
      threads_(std::move(threads)),
      stored_(*archive_, entry_) {
  entry_.checkReadable();
  stored_.decrypt(password);
  // Some writers give an empty entry a method but no stream.
  if (stored_.remaining() > 0 || entry_.size > 0) format_ = methodNumbered(wrapping_.method).format;
}

size_t EntryReader::read(MutableBytes out) {
  try {
    return ended_ ? 0 : readChecked(out);
  } catch (Error& error) {
    if (error.code == code::kNotAnArchive) error.code = code::kCorrupt;
    // One wrong password in 256 gets past ZipCrypto's header, and then looks like any other damage.
    const bool mayBeGarbage = error.code == code::kCorrupt || error.code == code::kLimitExceeded ||
                              error.code == code::kUnsupported;
    if (wrapping_.encryption == crypto::Encryption::ZipCrypto && mayBeGarbage) {
      error.code = code::kWrongPassword;
      error.message = "the password is probably wrong, or else the entry is damaged: " + error.message;
    }
    if (error.path.empty()) error.path = archive_->path();
    throw;
  }
}

size_t EntryReader::readChecked(MutableBytes out) {
  out = out.first(static_cast<size_t>(std::min<uint64_t>(out.size(), entry_.size - delivered_)));
  const bool inflated = out.size() == entry_.size && inflateAtOnce(out);
  const size_t count = inflated ? out.size() : decoded().read(out);
  delivered_ += count;
  if (count < out.size()) {
    fail(code::kCorrupt, "the size is wrong: expected " + std::to_string(entry_.size) + " bytes, found " +
                             std::to_string(delivered_));
  }
  if (wrapping_.hasCrc) crc_ = codec::crc32(out, crc_);
  if (delivered_ < entry_.size) return count;
  std::array<uint8_t, 1> beyond{};
  if (!inflated && decoded().read(beyond) > 0) {
    fail(code::kCorrupt,
         "the entry holds more than its declared size of " + std::to_string(entry_.size) + " bytes");
  }
  checkEnd();
  return count;
}

bool EntryReader::inflateAtOnce(MutableBytes out) {
  const auto input = format_ == codec::Format::Deflate ? stored_.takeAll() : std::nullopt;
  if (!input) return false;
  if (codec::inflateExactly(*input, out)) return true;
  retry_.emplace(SharedBytes{*input});
  return false;
}

Source& EntryReader::decoded() {
  if (format_ == codec::Format::Stored) return stored_;
  if (!decoder_) {
    const uint64_t readSize = std::min<uint64_t>(entry_.compressedSize + 1, codec::DecodingSource::kReadSize);
    decoder_.emplace(retry_ ? static_cast<Source&>(*retry_) : stored_,
                     codec::makeDecoder(format_, {threads_, entry_.size}), static_cast<size_t>(readSize));
  }
  return *decoder_;
}

void EntryReader::checkEnd() {
  ended_ = true;
  decoder_.reset();
  // The authentication code covers whatever follows the compressed stream too.
  if (wrapping_.encryption != crypto::Encryption::None) {
    std::array<uint8_t, 4 * kKiB> rest;
    while (stored_.read(rest) == rest.size()) {
    }
  }
  if (wrapping_.hasCrc && crc_ != entry_.crc) {
    fail(code::kCorrupt, "the CRC is wrong: expected " + hex32(entry_.crc) + ", found " + hex32(crc_));
  }
}

}  // namespace zipwright::zip
