#pragma once

#include "os/output_file.h"

namespace zipwright::zip {

// Where an archive's bytes go, addressed by offsets in the finished file.
class ArchiveOutput {
 public:
  enum class Kind : uint8_t {
    Seekable,
    Stream,  // what is written cannot be changed
    Count    // as a stream, but only the length is kept
  };

  // Without a file, the bytes are collected in `memory`. The first will lie at `start`.
  ArchiveOutput(Kind kind, os::OutputFile* file, uint64_t start)
      : kind_(kind), file_(file), start_(start), position_(start) {}

  uint64_t position() const { return position_; }
  bool isSeekable() const { return kind_ == Kind::Seekable; }
  bool onlyCounts() const { return kind_ == Kind::Count; }
  MemorySink& memory() { return memory_; }

  void write(ByteView bytes) {
    if (!onlyCounts()) sink().write(bytes);
    count(bytes.size());
  }
  void count(uint64_t length) { position_ += length; }
  void overwrite(uint64_t offset, ByteView bytes) { sink().overwrite(offset - start_, bytes); }
  // Takes back all from `offset` on.
  void rewind(uint64_t offset) {
    position_ = offset;
    file_ != nullptr ? file_->truncate(offset - start_) : memory_.buffer().resize(offset - start_);
  }

 private:
  SeekableSink& sink() { return file_ != nullptr ? static_cast<SeekableSink&>(*file_) : memory_; }

  Kind kind_;
  os::OutputFile* file_;
  MemorySink memory_;
  uint64_t start_;
  uint64_t position_;
};

}  // namespace zipwright::zip
