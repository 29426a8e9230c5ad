#pragma once

#include "codec/decoding_source.h"
#include "zip/stored_bytes.h"

namespace zipwright::zip {

// An entry's contents. It never gives more than the declared size, and it checks the authentication
// code, the size and the CRC in the read that reaches that size, before handing over the last bytes.
class EntryReader final : public Source {
 public:
  EntryReader(std::shared_ptr<const Archive> archive, size_t index, const Password& password,
              os::Threads threads);

  size_t read(MutableBytes out) override;

 private:
  size_t readChecked(MutableBytes out);
  bool inflateAtOnce(MutableBytes out);
  Source& decoded();
  void checkEnd();

  std::shared_ptr<const Archive> archive_;
  const Entry& entry_;
  Wrapping wrapping_;
  codec::Format format_ = codec::Format::Stored;
  os::Threads threads_;
  StoredBytes stored_;
  std::optional<MemorySource> retry_;
  std::optional<codec::DecodingSource> decoder_;
  uint64_t delivered_ = 0;
  uint32_t crc_ = 0;
  bool ended_ = false;
};

}  // namespace zipwright::zip
