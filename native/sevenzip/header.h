#pragma once

// A parsed header. Its views point into the header's bytes.

#include "os/file.h"
#include "sevenzip/coder_graph.h"

namespace zipwright::sevenzip {

struct PackedStream {
  uint64_t offset = 0;  // in the file
  uint64_t size = 0;
  std::optional<uint32_t> crc;
};

struct Block {
  // Parsed again on each use, since an archive may have millions of blocks.
  CoderGraph graph() const;

  ByteView graphRecord;
  ByteView outputSizes;
  size_t firstPacked = 0;
  size_t packedCount = 0;
  uint64_t size = 0;
  std::optional<uint32_t> crc;
  bool isEncrypted = false;
};

// Where the contents of one entry are.
struct Substream {
  size_t block = 0;
  uint64_t offset = 0;
  uint64_t size = 0;
  std::optional<uint32_t> crc;
};

struct Streams {
  // Where the packed streams of a block begin and end in the file.
  uint64_t startOf(const Block& block) const { return packed[block.firstPacked].offset; }
  uint64_t endOf(const Block& block) const {
    const PackedStream& last = packed[block.firstPacked + block.packedCount - 1];
    return last.offset + last.size;
  }

  std::vector<PackedStream> packed;
  std::vector<Block> blocks;
  std::vector<Substream> substreams;
};

struct Entry {
  os::FileType type() const;
  std::optional<uint32_t> permissions() const;

  std::optional<uint32_t> substream;  // none for a directory or an empty file
  std::optional<int64_t> modifiedMs;
  uint32_t attributes = 0;
  bool isDirectory = false;
  bool isDeletion = false;  // an "anti" item, which says that a backup's file has been deleted
};

struct Header {
  Streams streams;
  std::vector<Entry> entries;
  ByteView names;  // UTF-16LE, each ended by a zero. Empty if the entries have no names.
};

// What the numbers in a header are checked against.
struct HeaderBounds {
  uint64_t dataStart = 0;  // in the file, as is the end
  uint64_t dataEnd = 0;
  uint64_t maxEntries = 0;
};

// "Streams Info" and "Header" of 7zFormat.txt, each after its first byte.
Streams readStreams(HeaderReader& fields, const HeaderBounds& bounds);
Header readHeader(HeaderReader& fields, const HeaderBounds& bounds);

}  // namespace zipwright::sevenzip
