#pragma once

#include "tar/header.h"
#include "zip/content.h"

namespace zipwright::jobs {

struct TarItem {
  std::string name;
  os::FileType type = os::FileType::File;
  zip::Content content;  // for a link, this is its target
  zip::Password password;
  // A stream must give exactly this many bytes. For other content it is only an estimate, to plan the work.
  std::optional<uint64_t> size;
  int64_t modifiedMs = 0;
  std::optional<uint32_t> permissions;
  bool mayVanish = false;  // the file was found by a walk, so it is skipped if it has gone
  std::optional<os::UnixMetadata> metadata;
  bool isHardLink = false;  // with the type Symlink: the target is the name of an earlier entry
};

// The bytes of one item, a chunk at a time. It is opened by the first read, and closed by the last.
class TarSource {
 public:
  static constexpr size_t kChunkSize = 256 * kKiB;

  explicit TarSource(TarItem item) : item_(std::move(item)) {}

  const TarItem& item() const { return item_; }
  bool isWorthReadingAhead() const;
  // Reads it whole, on any thread, unless it has outgrown its planned size. A failure waits for `read`.
  void readAhead();

  // False while a stream has neither a whole chunk waiting nor ended.
  bool canRead() const;
  // Whether `measure` may be called: it is a file's contents, unread, and not a stream of unknown size.
  bool canMeasure() const;
  // Finds `size` and `file` without reading. There is no size for a file that claims to be empty.
  void measure();
  // After `measure`: moves on to `offset` if it is a file, and says whether it did.
  bool seek(uint64_t offset);
  // The next bytes, in `room` or in its own memory.
  ByteView read(MutableBytes room, const os::Threads& threads);
  bool hasEnded() const { return hasEnded_; }

  // Known after the first read; `hasGrown` after the last.
  const std::optional<uint64_t>& size() const { return size_; }
  const std::optional<os::FileInfo>& file() const { return file_; }
  bool hasGrown() const { return hasGrown_; }
  // The item's header, except for its size. `firstChunk` is what the first read gave.
  tar::Header header(ByteView firstChunk) const;

 private:
  void open(const os::Threads& threads);
  std::optional<uint64_t> sizeOfContent() const;
  size_t readOpen(MutableBytes room);

  TarItem item_;
  zip::OpenContent open_;
  std::optional<Buffer> whole_;
  std::optional<Error> failure_;
  std::optional<uint64_t> size_;
  std::optional<os::FileInfo> file_;
  bool hasEnded_ = false;
  bool hasGrown_ = false;
};

}  // namespace zipwright::jobs
