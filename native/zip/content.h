#pragma once

#include <deque>
#include <variant>

#include "os/input_file.h"
#include "zip/stored_bytes.h"

namespace zipwright::zip {

// Bytes that arrive while the archive is being written. Used by one thread at a time.
class ChunkQueue final : public Source {
 public:
  void push(SharedBytes chunk);
  // With a failure, that is what reading throws.
  void end(std::optional<Error> failure = {}) {
    ended_ = true;
    failure_ = std::move(failure);
  }

  // Its bytes are not wanted: those that are held and any that come later are dropped.
  void discard() {
    chunks_.clear();
    isDiscarded_ = true;
  }

  bool ended() const { return ended_; }
  uint64_t available() const { return available_; }
  // Reading stops short only at the end, so wait for this before a read of `count` bytes.
  bool canRead(uint64_t count) const { return ended_ || available_ >= count; }
  size_t read(MutableBytes out) override;

 private:
  std::deque<SharedBytes> chunks_;
  uint64_t available_ = 0;
  bool ended_ = false;
  bool isDiscarded_ = false;
  std::optional<Error> failure_;
};

struct FileContent {
  std::string path;
};

struct ArchivedContent {
  std::shared_ptr<const Archive> archive;
  size_t index = 0;

  const Entry& entry() const { return archive->entries().at(index); }
};

// A raw deflate stream, already checked against its CRC and size.
struct DeflatedContent {
  SharedBytes bytes;
  uint64_t size = 0;
  uint32_t crc = 0;
};

using StreamedContent = std::shared_ptr<ChunkQueue>;

// Where an entry's bytes are, whether it is about to be written, extracted or read.
using Content = std::variant<SharedBytes, FileContent, ArchivedContent, DeflatedContent, StreamedContent>;

struct OpenContent {
  std::shared_ptr<Source> source;
  std::shared_ptr<os::InputFile> file;  // the source again, if it is one
};

// The plain bytes.
OpenContent openContent(const Content& content, const Password& password, const os::Threads& threads = {});
// Nothing for a stream that has not ended.
std::optional<uint64_t> sizeOf(const Content& content);
// The file that an error about this content should name, if any.
std::string_view originOf(const Content& content);

}  // namespace zipwright::zip
