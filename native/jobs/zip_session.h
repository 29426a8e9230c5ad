#pragma once

#include "jobs/append_zip.h"

namespace zipwright::jobs {

struct ZipSetup {
  enum class Target : uint8_t {
    File,    // `path`, which appears whole or not at all
    Append,  // the archive at `path`
    Memory,  // to be taken at the end
    Stream,  // to be taken as it comes
    Count    // nowhere: only the length of that stream is wanted
  };

  Target target = Target::Memory;
  std::string path;
  os::OutputFile::Options output;
  zip::WriterOptions options;
  // Bytes for the archive to follow, such as a self-extractor's stub.
  SharedBytes prefix;
  bool reopen = false;
  std::optional<uint64_t> volumeSize;  // splits a file
  std::optional<ByteRange> range;      // the only part of a stream that is wanted
};

// An archive being written: in one job, or over many short ones as its entries arrive and its reader asks
// for more, so that no thread waits on JavaScript. One job at a time.
class ZipSession {
 public:
  enum class Goal : uint8_t {
    MakeRoom,  // until it can take more input
    Drain,     // until all the input so far is written
    Finish     // no more input will come
  };
  enum class Need : uint8_t { Input, Reading, Nothing };

  ZipSession(ZipSetup setup, const os::Control& control);

  // For an archive that replaces `original`: the bytes in front of it, such as a launcher's script, go
  // in front of this one too. With `mayKeep` false, or too late, their loss is a warning.
  void keepFrontOf(const zip::Archive& original, bool mayKeep, const os::Control& control);
  // An archive that is appended to keeps its own comment, unless this one has text.
  void setComment(std::string comment) { comment_ = std::move(comment); }
  void add(zip::EntrySpec spec);
  // The queue of the last entry added, which must be a streamed one.
  zip::ChunkQueue& stream();

  // A stream stops early, with Need::Reading, once there is a good amount of output to take. A range
  // ends, with Need::Nothing, as soon as its last byte is written.
  Need work(Goal goal, os::Control& control);
  Buffer takeOutput() { return isHolding_ ? Buffer() : out_->memory().take(); }
  zip::Writer::Report takeReport() { return writer_->takeReport(); }
  // With `reopen`, the very file that was finished, even if another program has replaced it since. Null for
  // a pipe or a device.
  const std::shared_ptr<const zip::Archive>& reopened() const { return reopened_; }

 private:
  void openOutput(const os::Control& control);
  void finish(os::Control& control);

  ZipSetup setup_;
  std::optional<ZipAppender> appender_;
  std::optional<os::OutputFile> file_;
  std::optional<os::VolumeSet> volumes_;
  std::optional<zip::ArchiveOutput> out_;
  bool isHolding_ = setup_.target == ZipSetup::Target::Memory;  // its output, which may yet be corrected
  std::string comment_;
  zip::StreamedContent stream_;
  std::optional<zip::Writer> writer_;
  std::shared_ptr<const zip::Archive> reopened_;
};

}  // namespace zipwright::jobs
