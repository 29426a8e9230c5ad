#pragma once

// Turns an entry's stored bytes into its contents: decrypts, decompresses and verifies. It reads nothing
// itself, so a file, ranges that arrive later and a stream all drive the same code.
//
// Input is decrypted where it lies, and the last few bytes are left unused while they might be the
// authentication code. So each call's input must begin with what the call before it left.

#include "zip/decryption.h"

namespace zipwright::zip {

class EntryDecoder {
 public:
  // With more input than this, `decode` always makes progress.
  static constexpr size_t kMostLeftUnused = 32;

  // Later is for a descriptor that has yet to arrive: `entry` must have its size and CRC when the input ends.
  enum class Sizes : uint8_t { Known, Later };

  // `entry` must outlive the decoder.
  EntryDecoder(const Entry& entry, uint32_t localDosTime, const Password& password, os::Threads threads,
               Sizes sizes = Sizes::Known, uint64_t maxDictionarySize = codec::kDefaultMaxDictionarySize);

  // Checks the password, as `decode` otherwise does first. False until it has been given enough input.
  bool unlock(MutableBytes& input, bool inputEnded) { return decryptor_.unlock(input, inputEnded); }
  // Moves `input` past what it used and `output` past what it wrote, which is never more than a known size.
  // True once the authentication code, the size and the CRC have been checked.
  bool decode(MutableBytes& input, MutableBytes& output, bool inputEnded);

  // The contents are the stored bytes, so `input` may lie at the start of `output` and is not copied.
  bool isVerbatim() const { return format_ == codec::Format::Stored && !entry_.has(flag::kEncrypted); }
  // Only the checks remain, and they need no room for output.
  bool hasWrittenAll() const { return written_ == size_; }

 private:
  bool decodeUnlocked(MutableBytes& input, MutableBytes& output, bool inputEnded);
  bool expand(ByteView& input, MutableBytes& output, bool inputEnded);
  bool runCodec(ByteView& input, MutableBytes& output, bool inputEnded);
  void checkSizeAndCrc() const;

  const Entry& entry_;
  Wrapping wrapping_;
  codec::Format format_;
  EntryDecryptor decryptor_;
  os::Threads threads_;
  uint64_t maxDictionarySize_;
  std::optional<uint64_t> size_;
  std::unique_ptr<codec::Decoder> decoder_;
  uint64_t written_ = 0;
  uint32_t crc_ = 0;
  bool expanded_ = false;
};

}  // namespace zipwright::zip
