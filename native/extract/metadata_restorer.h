#pragma once

#include "extract/journal.h"
#include "os/file.h"

namespace zipwright::extract {

// Gives an open file, folder or link the owner, the extended attributes and the exact mode that the options
// ask for. What cannot be restored is a warning. Any thread may call it.
class MetadataRestorer {
 public:
  explicit MetadataRestorer(Journal& journal) : journal_(journal), preserve_(journal.options().preserve) {}

  // `mode` has no special bits; those come from the item. A link has no mode.
  void restore(const Item& item, os::FileType type, os::File& file, std::optional<uint32_t> mode);

 private:
  struct Owner {
    std::optional<uint64_t> uid;
    std::optional<uint64_t> gid;
  };

  Owner ownerOf(const os::UnixMetadata& metadata);
  void restoreOwner(const Item& item, const Owner& owner, os::File& file);
  void restoreAttributes(const Item& item, os::File& file);
  uint32_t specialBitsOf(const Item& item, os::FileType type, const Owner& owner, const os::File& file);

  Journal& journal_;
  const Preserve& preserve_;
  std::mutex accountsMutex_;
  os::AccountCache accounts_;
};

}  // namespace zipwright::extract
