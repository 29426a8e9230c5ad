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

  Header header;
  std::shared_ptr<Source> source;
  // What is still to be done to the source's bytes.
  codec::Format format = codec::Format::Stored;
  int level = 0;
  crypto::Encryption encryption = crypto::Encryption::None;
  // The header has its CRC and size, and the source does not give the plain bytes.
  bool precompressed = false;
  bool storesCrc = true;
};

}  // namespace zipwright::zip
