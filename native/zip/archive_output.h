#pragma once

#include "base/byte_range.h"
#include "os/output_file.h"
#include "os/volume_set.h"

namespace zipwright::zip {

// Where an archive's bytes go, addressed by offsets in the finished file. For a split archive, offsets count
// through all of its volumes.
class ArchiveOutput {
 public:
  enum class Kind : uint8_t {
    Seekable,
    Stream,  // what is written cannot be changed
    Count    // as a stream, but only the length is kept
  };
  using Location = os::VolumeSet::Location;

  // Without a file, the bytes are collected in `memory`. The first will lie at `start`.
  ArchiveOutput(Kind kind, os::OutputFile* file, uint64_t start)
      : kind_(kind), file_(file), start_(start), position_(start) {}
  explicit ArchiveOutput(os::VolumeSet& volumes) : kind_(Kind::Seekable), volumes_(&volumes) {}
  // A stream that keeps only the bytes in `range`.
  explicit ArchiveOutput(ByteRange range) : kind_(Kind::Stream), range_(range) {}

  uint64_t position() const { return position_; }
  bool isSeekable() const { return kind_ == Kind::Seekable; }
  bool onlyCounts() const { return kind_ == Kind::Count; }
  bool isSplit() const { return volumes_ != nullptr; }
  const std::optional<ByteRange>& range() const { return range_; }
  bool isPastRange() const { return range_ && position_ >= range_->end; }
  MemorySink& memory() { return memory_; }

  void write(ByteView bytes) {
    if (!onlyCounts()) sink().write(range_ ? range_->clip(position_, bytes) : bytes);
    count(bytes.size());
  }
  void count(uint64_t length) { position_ += length; }
  void overwrite(uint64_t offset, ByteView bytes) { sink().overwrite(offset - start_, bytes); }
  // Takes back all from `offset` on.
  void rewind(uint64_t offset) {
    position_ = offset;
    if (volumes_ != nullptr) {
      volumes_->truncate(offset);
    } else {
      file_ != nullptr ? file_->truncate(offset - start_) : memory_.buffer().resize(offset - start_);
    }
  }

  // Call it before writing a header, which must not be cut between volumes (APPNOTE 8.5.2).
  void keepTogether(uint64_t length) {
    if (volumes_ != nullptr) volumes_->keepTogether(length);
  }
  Location locate(uint64_t offset) const {
    return volumes_ != nullptr ? volumes_->locate(offset) : Location{0, offset};
  }

 private:
  SeekableSink& sink() {
    if (volumes_ != nullptr) return *volumes_;
    return file_ != nullptr ? static_cast<SeekableSink&>(*file_) : memory_;
  }

  Kind kind_;
  os::OutputFile* file_ = nullptr;
  os::VolumeSet* volumes_ = nullptr;
  MemorySink memory_;
  std::optional<ByteRange> range_;
  uint64_t start_ = 0;
  uint64_t position_ = 0;
};

}  // namespace zipwright::zip
