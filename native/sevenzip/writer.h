#pragma once

// Entries that are compressed alike form a group, which has blocks of its own: executables, for instance,
// pass through a branch filter. A block must be contiguous, so only the main group is written straight to
// the output. The others are spooled, and follow it at the end.

#include <map>
#include <unordered_map>

#include "os/file.h"
#include "os/spool.h"
#include "sevenzip/block_encoder.h"

namespace zipwright::sevenzip {

struct NewEntry {
  std::string name;
  os::FileType type = os::FileType::File;
  int64_t modifiedMs = 0;
  std::optional<uint32_t> permissions;
  uint32_t dosAttributes = 0;
  Compression compression;
};

struct WriterOptions {
  Compression compression;   // of the main group
  SharedBytes password;      // UTF-16LE; empty for none
  bool canOverwrite = true;  // without it, everything is spooled, since the start header is known last
  std::string spoolFolder;
};

class Writer {
 public:
  Writer(SeekableSink& out, WriterOptions options, const os::Threads& threads);

  CompressionProgress& progress() { return queue_.progress(); }

  // `start` is the beginning of the contents, and must be written too. True if the name has come before.
  bool beginEntry(const NewEntry& entry, ByteView start);
  void write(ByteView bytes);
  void endEntry();
  // Gives the size of the archive.
  uint64_t finish();

 private:
  struct Group {
    Group(Writer& writer, const Compression& compression, bool isSpooled);
    uint64_t packedSize() const;

    std::unique_ptr<os::Spool> spool;
    BlockSink sink;
    std::unique_ptr<BlockEncoder> encoder;
    std::vector<WrittenEntry> entries;
  };

  Group& groupFor(const Compression& compression);
  Buffer writeHeader(uint64_t offset);
  void copySpooled(os::Spool& spool);

  SeekableSink& out_;
  WriterOptions options_;
  std::optional<ArchiveKey> key_;
  std::deque<Group> groups_;
  std::map<Compression, Group*> groupsByCompression_;
  std::unordered_map<size_t, Group*> groupsByName_;
  Group* current_ = nullptr;
  PieceQueue queue_;  // last, since its tasks refer to the groups
};

}  // namespace zipwright::sevenzip
