#pragma once

// Files that are read or written over many short jobs. One job at a time.

#include "os/input_file.h"
#include "os/output_file.h"

namespace zipwright::jobs {

class FileReader {
 public:
  struct Range {
    uint64_t offset;
    uint64_t size;
  };

  // A range is cut off at the end of the file.
  FileReader(const std::string& path, std::optional<Range> range);

  // 0 for a pipe.
  uint64_t size() const { return whole_ ? whole_->info().size : end_ - position_; }
  // Short only at the end.
  Buffer read(size_t count);

 private:
  std::optional<os::InputFile> whole_;
  std::optional<os::FileAccess> part_;
  uint64_t position_ = 0;
  uint64_t end_ = 0;
};

// What was written since the last `commit` is undone when it is destroyed.
class FileWriter {
 public:
  // Replace commits once, atomically. The other two write in place, and may commit again and again.
  enum class Mode : uint8_t { Replace, Truncate, Append };

  // Without `overwrite`, Replace fails with EEXIST if the file exists by the time it commits.
  FileWriter(const std::string& path, Mode mode, bool overwrite);
  ~FileWriter();
  FileWriter(const FileWriter&) = delete;
  FileWriter& operator=(const FileWriter&) = delete;

  void write(ByteView bytes);
  void commit();

 private:
  std::optional<os::OutputFile> replacement_;
  std::optional<os::File> inPlace_;
  bool regular_ = false;
  bool uncommitted_ = false;
  uint64_t size_ = 0;
  uint64_t committedSize_ = 0;
};

}  // namespace zipwright::jobs
