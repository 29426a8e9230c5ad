#pragma once

#include "base/io.h"

namespace zipwright::zip {

// The sink of an archive, addressed by offsets in the finished file.
class ArchiveOutput {
 public:
  // `seekable` is `sink` again, or null for a stream.
  ArchiveOutput(Sink& sink, SeekableSink* seekable, uint64_t start)
      : sink_(sink), seekable_(seekable), start_(start), position_(start) {}

  uint64_t position() const { return position_; }
  bool isSeekable() const { return seekable_ != nullptr; }

  void write(ByteView bytes) {
    sink_.write(bytes);
    position_ += bytes.size();
  }
  void overwrite(uint64_t offset, ByteView bytes) { seekable_->overwrite(offset - start_, bytes); }

 private:
  Sink& sink_;
  SeekableSink* seekable_;
  uint64_t start_;
  uint64_t position_;
};

}  // namespace zipwright::zip
