#pragma once

#include "base/io.h"
#include "os/pending_file.h"

namespace zipwright::os {

// A file that appears whole or not at all. Bytes go to a temporary file, and `commit` syncs it and
// renames it over the destination, which keeps its permissions. Without `commit` nothing changes.
// A link is followed. A device, a pipe or a descriptor such as /dev/stdout cannot be replaced, so it is
// written directly.
class OutputFile final : public SeekableSink {
 public:
  struct Options {
    std::string temporaryDirectory;  // beside the destination when empty
    bool executable = false;
    bool overwrite = true;         // without it, a destination that exists by the time of `commit` is EEXIST
    std::optional<uint32_t> mode;  // exactly these permissions, whatever the umask and the file it replaces
  };

  explicit OutputFile(const std::string& path) : OutputFile(path, Options()) {}
  OutputFile(const std::string& path, const Options& options);

  // False for what is written directly, which allows none of `overwrite`, `truncate` and `readBack`.
  bool isRegular() const { return !device_; }
  uint64_t size() const { return flushed_ + buffered_.size(); }

  void write(ByteView bytes) override;
  void overwrite(uint64_t offset, ByteView bytes) override;
  void truncate(uint64_t size);
  void readBack(uint64_t offset, MutableBytes out);
  // Gives a regular file back, still open.
  std::optional<File> commit(std::optional<int64_t> modifiedMs = {});

 private:
  File& file() { return device_ ? *device_ : pending_->file; }
  void writeThrough(ByteView bytes);
  void flush();
  void moveBesideDestination();
  void replaceDestination(std::optional<int64_t> modifiedMs);

  std::string path_;
  std::string name_;
  std::shared_ptr<const Directory> directory_;
  std::optional<PendingFile> pending_;
  std::optional<File> device_;
  bool elsewhere_ = false;
  bool executable_;
  bool overwrite_;
  std::optional<uint32_t> mode_;
  uint32_t creationMode_ = 0;
  Buffer buffered_;
  uint64_t flushed_ = 0;
};

}  // namespace zipwright::os
