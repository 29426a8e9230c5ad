#pragma once

#include <memory>

#include "zip/central_directory.h"
#include "zip/limits.h"

namespace zipwright::zip {

// An open archive: its directory in memory, and its bytes to read by position. It never changes, so any
// number of threads may read its entries.
class Archive {
 public:
  // Also finds the other volumes of a split archive.
  static std::shared_ptr<const Archive> openFile(const std::string& path, const os::Control& control,
                                                 uint64_t maxEntries = kMaxEntries);
  // `path` is for messages, and for finding other volumes; it may be empty.
  static std::shared_ptr<const Archive> open(std::shared_ptr<const RandomAccess> bytes, std::string path,
                                             const os::Control& control, uint64_t maxEntries = kMaxEntries);

  // For bytes that are not a file's. `label` is only for messages, and the search for the end is shorter.
  static std::shared_ptr<const Archive> openRemote(std::shared_ptr<const RandomAccess> bytes,
                                                   std::string label, const os::Control& control,
                                                   uint64_t maxEntries = kMaxEntries);

  // The same directory over other bytes, such as the ranges that have been brought for some of its entries.
  std::shared_ptr<const Archive> withBytes(std::shared_ptr<const RandomAccess> bytes,
                                           uint64_t heldBytes) const;
  // The same archive, with another limit on the history that an entry's decoder may keep.
  std::shared_ptr<const Archive> withDictionaryLimit(std::optional<uint64_t> limit) const;

  uint64_t maxDictionarySize() const { return maxDictionarySize_; }
  const std::string& path() const { return path_; }
  const RandomAccess& bytes() const { return *bytes_; }
  const std::vector<Entry>& entries() const { return directory_->entries; }
  const std::string& comment() const { return comment_; }
  const std::vector<std::string>& tolerated() const { return directory_->tolerated; }
  uint64_t directoryStart() const { return directory_->start; }
  bool isRemote() const { return isRemote_; }
  bool isSplit() const { return split_; }
  uint64_t directoryBytes() const { return entries().size() * sizeof(Entry) + directory_->bytes.size(); }
  // The memory that goes when this does.
  uint64_t heldBytes() const { return heldBytes_; }

 private:
  static std::shared_ptr<const Archive> loaded(std::shared_ptr<const RandomAccess> bytes, std::string path,
                                               bool isRemote, const os::Control& control,
                                               uint64_t maxEntries);
  void load(const os::Control& control, uint64_t maxEntries);
  void loadFrom(EndRecords end, uint64_t maxEntries);
  [[noreturn]] void failWithoutEndRecord() const;

  std::string path_;
  std::shared_ptr<const RandomAccess> bytes_;
  std::shared_ptr<const CentralDirectory> directory_;
  std::string comment_;
  uint64_t heldBytes_ = 0;
  uint64_t maxDictionarySize_ = codec::kDefaultMaxDictionarySize;
  bool isRemote_ = false;
  bool split_ = false;
};

}  // namespace zipwright::zip
