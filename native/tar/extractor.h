#pragma once

#include "extract/destination.h"
#include "tar/reader.h"

namespace zipwright::tar {

// Entries count whether or not they are wanted; sizes count only when they are.
struct Limits {
  static constexpr uint64_t kNone = std::numeric_limits<uint64_t>::max();

  uint64_t maxEntries = kNone;
  uint64_t maxEntrySize = kNone;
  uint64_t maxTotalSize = kNone;
};

struct ExtractRequest {
  std::optional<std::string> directory;  // without one, the archive is only checked
  extract::Options options;
  Limits limits;
};

// Extracts a plain tar archive as its bytes arrive. The directory is created at the first entry.
class Extractor {
 public:
  explicit Extractor(ExtractRequest request) : request_(std::move(request)) {}

  // Moves `input` past what it used. Stops at the start of an entry and returns it, for `decide` to be
  // called next. Null once the input is used up.
  const Entry* advance(ByteView& input);
  void decide(bool wanted);

  uint64_t entriesSeen() const { return entriesSeen_; }
  extract::Report finish(const os::Control& control);

 private:
  struct Target {
    Target(const std::string& directory, extract::Options options)
        : destination(directory, options), workspace(destination) {}

    extract::Destination destination;
    extract::Destination::Workspace workspace;
  };

  Target& target();
  void countEntry();
  void countSize(uint64_t size);
  void beginEntry(const Entry& entry);
  void addData(ByteView bytes);
  void endEntry();

  ExtractRequest request_;
  Reader reader_;
  uint64_t entriesSeen_ = 0;
  uint64_t totalSize_ = 0;
  std::optional<Target> target_;
  // A small file is gathered and then written at once, which spares it a temporary name.
  std::optional<extract::Item> smallFile_;
  Buffer smallBytes_;
  std::optional<extract::Destination::OpenFile> largeFile_;
};

}  // namespace zipwright::tar
