#pragma once

#include <map>

#include "zip/entry_spec.h"

namespace zipwright::zip {

// Notices when plain files and encrypted ones come together in the archive being written, as when an
// encrypted archive is edited without its password. An archive that had both already may be copied as it is.
class EncryptionMix {
 public:
  // `size` is that of its content, when known.
  void add(const EntrySpec& spec, std::optional<uint64_t> size);
  void addAllOf(const Archive& archive);

  struct PlainFiles {
    std::string firstName;
    uint64_t count = 0;
  };
  // The plain files to warn of, if any.
  std::optional<PlainFiles> find() const;

 private:
  struct Origin {
    PlainFiles plain;
    uint64_t firstPlainIndex = 0;
    bool hasEncrypted = false;
  };

  void add(const Archive* origin, std::string_view name, bool isEncrypted, bool hasContents);

  // By the archive that they are copied from, which is null for new entries.
  std::map<const Archive*, Origin> origins_;
  uint64_t count_ = 0;
};

}  // namespace zipwright::zip
