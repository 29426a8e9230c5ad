#pragma once

#include "tar/header.h"

namespace zipwright::tar {

// The largest pax header or GNU long name, and how many such headers one entry may have.
constexpr uint64_t kMaxExtensionSize = kMiB;
constexpr unsigned kMaxExtensions = 32;

// Other is a device, a FIFO or GNU's list of renames.
enum class EntryType : uint8_t { File, Directory, Symlink, HardLink, Other };

// `size` is that of the entry's contents, with the holes of a sparse file.
struct Entry : Header {
  EntryType type = EntryType::File;
  std::string whyUnsupported;  // when its contents cannot be read
  bool hasUnknownType = false;
  uint64_t dataOffset = 0;  // in the uncompressed archive
  // For a sparse file: where each run of its stored bytes belongs.
  std::optional<std::vector<SparseMap::Extent>> extents;
};

// Parses a tar archive from input that may be cut anywhere.
class Reader {
 public:
  enum class Found : uint8_t { Nothing, EntryStart, Hole, Data, EntryEnd };
  // What follows the end marker, apart from zeros.
  enum class Tail : uint8_t { None, Archive, Junk };

  // With `concatenated`, it reads on into any archive that follows.
  explicit Reader(bool concatenated = false) : concatenated_(concatenated) {}

  // Moves `input` past what it has read. Found::Nothing means that it needs more.
  Found next(ByteView& input);
  // From EntryStart to EntryEnd.
  const Entry& entry() const { return entry_; }
  // After Hole: how many zeros.
  uint64_t hole() const { return hole_; }
  // After Data, until the next call.
  ByteView data() const { return data_; }

  // The input has ended. Fails unless that was between entries.
  void finish();
  bool hasEndMarker() const { return state_ != State::Header; }
  bool hasStrayBytesInEndMarker() const { return hasStrayBytes_; }
  Tail tail() const { return tail_; }

 private:
  enum class State : uint8_t {
    Header,
    Extension,
    SparseBlocks,
    SparseLines,
    AfterLink,
    Data,
    EndMarker,
    Ended
  };

  // An end marker whose second block is not all zeros.
  struct DoubtfulEnd {
    uint64_t offset;
    bool mayBeData;  // that block begins as a file's contents would
  };

  ByteView take(ByteView& input, uint64_t most);
  bool gather(ByteView& input, size_t size);
  Found nextData(ByteView& input);
  // These return true when an entry starts.
  bool readBlock();
  bool readHeader();
  bool beginEntry(Header header);
  bool readSparseBlock();
  bool readAfterLink();
  bool startData();

  void beginExtension(const Header& header);
  void readExtension();
  void readEndMarker();
  void checkDoubtfulEnd(const DoubtfulEnd& end);
  void readAfterEnd();
  void expectData(State state, uint64_t size);

  bool concatenated_;
  State state_ = State::Header;
  Buffer gathered_;
  bool keepsGathered_ = false;  // the block was only looked at, and is still to be read
  uint64_t offset_ = 0;
  uint64_t remaining_ = 0;
  uint64_t padding_ = 0;
  Tail tail_ = Tail::None;
  char extensionFlag_ = 0;
  unsigned extensions_ = 0;
  bool awaitsEntry_ = false;
  bool hasPax_ = false;
  bool hasHeader_ = false;
  bool hasStrayBytes_ = false;
  std::optional<DoubtfulEnd> doubtfulEnd_;
  Overrides global_;
  Overrides pending_;
  Entry entry_;
  std::optional<SparseMap> sparse_;
  size_t nextExtent_ = 0;
  uint64_t position_ = 0;  // in the entry's contents, where the extent being read ends
  uint64_t hole_ = 0;
  ByteView data_;
};

}  // namespace zipwright::tar
