#pragma once

#include "zip/entry_spec.h"
#include "zip/header.h"

namespace zipwright::zip {

// An entry with its content open and its headers made, all but what depends on reading that content.
struct EntryDraft {
  // `size` is the content's, when known.
  static EntryDraft open(const EntrySpec& spec, std::optional<uint64_t> size, const WriterOptions& options,
                         const os::Threads& threads);
  // Whether `open` would give bytes that are compressed already.
  static bool isPrecompressed(const EntrySpec& spec);

  // Appends the encryption header, if any. For ZipCrypto, the CRC or the descriptor flag must be set by now.
  std::unique_ptr<crypto::EntryCipher> beginEncrypting(const WriterOptions& options, Buffer& out) const;
  // What the source gave, once it has ended.
  void setMeasured(uint32_t crc, uint64_t size);
  uint64_t encryptionOverhead() const {
    return crypto::headerSize(encryption) + crypto::trailerSize(encryption);
  }
  // Once the source has ended: whether it is a file that has more bytes by now.
  bool hasGrown() const { return file && file->hasGrown(); }

  Header header;
  std::shared_ptr<Source> source;
  std::shared_ptr<os::InputFile> file;  // the source again, if it is one
  std::optional<uint64_t> inputSize;    // what the source will give
  // What is still to be done to the source's bytes.
  codec::Format format = codec::Format::Stored;
  int level = 0;
  crypto::Encryption encryption = crypto::Encryption::None;
  // The header has its CRC and size, and the source does not give the plain bytes.
  bool precompressed = false;
  bool storesCrc = true;
};

// For a short entry, whose size is known by now.
inline bool needsLocalZip64(const Header& header, const WriterOptions& options) {
  return options.forceZip64 || header.size >= kMax32;
}

}  // namespace zipwright::zip
