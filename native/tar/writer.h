#pragma once

#include "codec/codec.h"
#include "tar/header.h"

namespace zipwright::tar {

// Lays entries out in blocks, and compresses them. It fails rather than let an entry differ from the size
// in its header, since every later header would be out of place.
class Writer {
 public:
  // Without an encoder, the archive is plain.
  Writer(Sink& out, std::unique_ptr<codec::Encoder> encoder) : out_(out), encoder_(std::move(encoder)) {}

  void beginEntry(const Header& header);
  void write(ByteView data);
  // In a plain archive: counts data that the output does not want.
  void skip(uint64_t count) {
    missing_ -= count;
    position_ += count;
  }
  void endEntry();
  // Between entries: whole entries, or parts of them, as another archive stores them.
  void writeBlocks(ByteView blocks) { put(blocks); }
  void finish();

  // How much of the entry's data is still to come.
  uint64_t missing() const { return missing_; }
  // Before compression.
  uint64_t position() const { return position_; }

 private:
  void put(ByteView bytes);

  Sink& out_;
  std::unique_ptr<codec::Encoder> encoder_;
  Buffer header_;
  uint64_t missing_ = 0;
  uint64_t position_ = 0;
};

}  // namespace zipwright::tar
