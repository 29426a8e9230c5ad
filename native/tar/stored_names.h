#pragma once

#include <map>
#include <tuple>
#include <unordered_set>

#include "os/file.h"
#include "tar/header.h"

namespace zipwright::tar {

// The names written so far: which of them repeat, and which a hard link may lead to.
class StoredNames {
 public:
  // An earlier entry that holds this very file, as it is now and with the mode and time that `header` wants.
  const std::string* linkTargetFor(const Header& header, const os::FileInfo& file) const;
  // Notes an entry, with the file whose bytes it holds, if any. True when its name was taken already.
  bool add(const Header& header, const std::optional<os::FileInfo>& file);

 private:
  using Identity = std::tuple<uint64_t, uint64_t, uint64_t, int64_t, int64_t, uint32_t>;
  static Identity identityOf(const Header& header, const os::FileInfo& file);

  // Hashes, since there may be millions. A collision costs only a needless warning.
  std::unordered_set<size_t> seen_;
  std::map<Identity, std::string> targets_;
  std::map<std::string, Identity> targetsByPlace_;
};

}  // namespace zipwright::tar
