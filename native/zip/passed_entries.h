#pragma once

#include <vector>

#include "zip/descriptor_finder.h"

namespace zipwright::zip {

// The entries that were met front to back, kept until the directory comes. An archive whose two accounts
// of itself differ could show one thing to a program that checks it and another to one that uses it.
class PassedEntries {
 public:
  explicit PassedEntries(uint64_t maxEntries) : maxEntries_(maxEntries) {}

  bool empty() const { return entries_.empty(); }
  const std::string& lastName() const { return entries_.back().name; }
  void begin(const Entry& local);
  void end(const Sums& sums) { entries_.back().sums = sums; }

  // Fails for more bytes than a directory of these entries, and what may follow it, could come to.
  void checkRoomForDirectory(uint64_t size) const;
  // `tail` is the archive from its directory on. Fails with CORRUPT, or gives what was tolerated.
  std::vector<std::string> checkAgainst(ByteView tail, uint64_t tailOffset);

 private:
  struct Passed {
    std::string name;
    uint64_t offset = 0;
    Wrapping wrapping;
    Sums sums;
  };

  // What they disagree on, or null.
  static const char* difference(const Passed& passed, const Entry& listed);

  uint64_t maxEntries_;
  uint64_t nameBytes_ = 0;
  std::vector<Passed> entries_;
};

}  // namespace zipwright::zip
