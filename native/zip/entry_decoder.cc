#include "zip/entry_decoder.h"

#include <algorithm>
#include <array>

#include "base/error.h"
#include "codec/crc32.h"
#include "codec/deflate/deflate.h"

namespace zipwright::zip {
namespace {

codec::Format readableFormat(const Entry& entry) {
  entry.checkReadable();
  return methodNumbered(entry.wrapping().method).format;
}

}  // namespace

EntryDecoder::EntryDecoder(const Entry& entry, uint32_t localDosTime, const Password& password,
                           os::Threads threads, Sizes sizes, uint64_t maxDictionarySize)
    : entry_(entry),
      wrapping_(entry.wrapping()),
      format_(readableFormat(entry)),
      decryptor_(entry, localDosTime, password),
      threads_(std::move(threads)),
      maxDictionarySize_(maxDictionarySize) {
  if (sizes == Sizes::Known) size_ = entry.size;
}

bool EntryDecoder::decode(MutableBytes& input, MutableBytes& output, bool inputEnded) {
  if (!unlock(input, inputEnded)) return false;
  try {
    return decodeUnlocked(input, output, inputEnded);
  } catch (Error& error) {
    if (error.code == code::kNotAnArchive) error.code = code::kCorrupt;
    // One wrong password in 256 gets past ZipCrypto's header, and then looks like any other damage.
    const bool mayBeGarbage = error.code == code::kCorrupt || error.code == code::kLimitExceeded ||
                              error.code == code::kUnsupported;
    if (wrapping_.encryption == crypto::Encryption::ZipCrypto && mayBeGarbage) {
      error.code = code::kWrongPassword;
      error.message = "the password is probably wrong, or else the entry is damaged: " + error.message;
    }
    throw;
  }
}

bool EntryDecoder::decodeUnlocked(MutableBytes& input, MutableBytes& output, bool inputEnded) {
  ByteView unread = decryptor_.decrypt(input, inputEnded);
  if (!expanded_) expanded_ = expand(unread, output, inputEnded);
  // Whatever follows the compressed stream is authenticated, but means nothing.
  decryptor_.leave(expanded_ ? 0 : unread.size(), input);
  if (!expanded_ || !inputEnded) return false;
  decoder_.reset();
  checkSizeAndCrc();
  return true;
}

bool EntryDecoder::expand(ByteView& input, MutableBytes& output, bool inputEnded) {
  const uint64_t allowed = size_ ? *size_ - written_ : output.size();
  const MutableBytes offered = output.first(static_cast<size_t>(std::min<uint64_t>(output.size(), allowed)));
  MutableBytes room = offered;
  const bool complete = !room.empty() && runCodec(input, room, inputEnded);
  const size_t count = offered.size() - room.size();
  if (wrapping_.hasCrc) crc_ = codec::crc32(offered.first(count), crc_);
  written_ += count;
  output = output.subspan(count);
  if (complete || !hasWrittenAll()) return complete;

  std::array<uint8_t, 1> beyond{};
  room = beyond;
  const bool endsHere = runCodec(input, room, inputEnded);
  if (room.empty()) {
    fail(code::kCorrupt,
         "the entry holds more than its declared size of " + std::to_string(entry_.size) + " bytes");
  }
  return endsHere;
}

bool EntryDecoder::runCodec(ByteView& input, MutableBytes& output, bool inputEnded) {
  if (format_ == codec::Format::Stored) {
    const size_t inPlace = input.data() == output.data() ? std::min(input.size(), output.size()) : 0;
    input = input.subspan(inPlace);
    output = output.subspan(inPlace);
    transfer(input, output);
    return inputEnded && input.empty();
  }
  if (!decoder_) {
    if (input.empty() && !inputEnded) return false;
    // Some writers give an empty entry a method but no stream.
    if (input.empty() && entry_.size == 0) return true;
    const auto size = static_cast<size_t>(entry_.size);
    if (format_ == codec::Format::Deflate && inputEnded && entry_.size <= output.size() &&
        codec::inflateExactly(input, output.first(size))) {
      output = output.subspan(size);
      return true;
    }
    decoder_ = codec::makeDecoder(format_, {threads_, size_, entry_.flags, maxDictionarySize_});
  }
  return decoder_->decode(input, output, inputEnded);
}

void EntryDecoder::checkSizeAndCrc() const {
  // A descriptor with 32-bit sizes holds only the low half of a large one.
  if (written_ != entry_.size && (size_ || (written_ & kMax32) != entry_.size)) {
    fail(code::kCorrupt, "the size is wrong: expected " + std::to_string(entry_.size) + " bytes, found " +
                             std::to_string(written_));
  }
  if (wrapping_.hasCrc && crc_ != entry_.crc)
    fail(code::kCorrupt, "the CRC is wrong: expected " + hex32(entry_.crc) + ", found " + hex32(crc_));
}

}  // namespace zipwright::zip
