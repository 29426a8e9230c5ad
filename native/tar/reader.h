#pragma once

#include "tar/header.h"

namespace zipwright::tar {

// The largest pax header or GNU long name, and how many such headers one entry may have.
constexpr uint64_t kMaxExtensionSize = kMiB;
constexpr unsigned kMaxExtensions = 32;

// Other is a device, a FIFO or a type that we do not know.
enum class EntryType : uint8_t { File, Directory, Symlink, HardLink, Other };

struct Entry : Header {
  EntryType type = EntryType::File;
};

// Parses a tar archive from input that may be cut anywhere. Sparse and multi-volume entries are
// UNSUPPORTED, by name.
class Reader {
 public:
  enum class Found : uint8_t { Nothing, EntryStart, Data, EntryEnd };

  // Moves `input` past what it used. Nothing means that it used it all.
  Found next(ByteView& input);
  // From EntryStart to EntryEnd. Its size is that of its data.
  const Entry& entry() const { return entry_; }
  // After Data: a part of the last input.
  ByteView data() const { return data_; }
  uint64_t bytesAfterEnd() const { return bytesAfterEnd_; }
  // The input has ended. Fails unless the archive has too.
  void finish() const;

 private:
  enum class State : uint8_t { Header, Extension, Data, EndMarker, Ended };

  ByteView take(ByteView& input, uint64_t most);
  bool gather(ByteView& input, size_t size);
  // True when an entry starts.
  bool readHeader();
  void beginEntry(Header header);
  void beginExtension(const Header& header);
  void readExtension();
  void readEndMarker();
  void expectData(State state, uint64_t size);

  State state_ = State::Header;
  Buffer gathered_;
  uint64_t offset_ = 0;
  uint64_t remaining_ = 0;
  uint64_t padding_ = 0;
  uint64_t bytesAfterEnd_ = 0;
  char extensionFlag_ = 0;
  unsigned extensions_ = 0;
  bool awaitsEntry_ = false;
  Overrides global_;
  Overrides pending_;
  Entry entry_;
  ByteView data_;
};

}  // namespace zipwright::tar
