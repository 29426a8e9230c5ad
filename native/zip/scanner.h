#pragma once

// Cuts an archive that arrives front to back into its entries, by their local headers. It decodes nothing:
// an EntryDecoder takes the stored bytes of the entries that are wanted.

#include "zip/descriptor_finder.h"
#include "zip/passed_entries.h"

namespace zipwright::zip {

class Scanner {
 public:
  // The next part of an entry. A short one comes whole. The views last until the next `feed`.
  struct Part {
    ByteView header;  // in its first part
    ByteView stored;
    std::optional<Sums> sums;  // in its last part
  };

  explicit Scanner(uint64_t maxEntries) : passed_(maxEntries) {}

  // The input may be cut anywhere.
  void feed(ByteView input, bool inputEnded);
  // Nothing once the input is used up. By the end of the input, the directory has been found to agree.
  std::optional<Part> next();
  // What was wrong but did not stop the archive being read, once it has ended.
  const std::vector<std::string>& tolerated() const { return tolerated_; }

 private:
  enum class State : uint8_t { BetweenEntries, InEntry, InDirectory, Ended };

  ByteView unread() const { return buffer_.view().subspan(used_); }
  ByteView take(size_t count);
  bool findRecord();
  void skip(size_t count);
  ByteView takeHeader();
  void takeStored(Part& part);
  void gatherDirectory();
  void checkMoreMayCome() const;

  State state_ = State::BetweenEntries;
  Buffer buffer_;
  size_t used_ = 0;
  uint64_t position_ = 0;  // in the archive, of the first unread byte
  bool inputEnded_ = false;
  uint64_t strayBytes_ = 0;  // since the last entry, zeros aside
  Sums sums_;
  uint64_t remaining_ = 0;
  std::optional<DescriptorFinder> finder_;
  PassedEntries passed_;
  std::vector<std::string> tolerated_;
};

// An entry as a header from a Scanner tells it, fit for an EntryDecoder. Its views point into `header`.
Entry scannedEntry(ByteView header, uint64_t offset = 0);

}  // namespace zipwright::zip
