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
  // The name of an earlier entry that holds this same file, unchanged, with the mode, time, owner and
  // attributes that `header` has. Null if there is none.
  const std::string* linkTargetFor(const Header& header, const os::FileInfo& file) const;
  bool contains(const std::string& name) const;
  // Notes an entry, with the file whose bytes it holds, if any. True when its name was taken already.
  bool add(const Header& header, const std::optional<os::FileInfo>& file);

 private:
  using Identity = std::tuple<uint64_t, uint64_t, uint64_t, int64_t, int64_t, uint32_t>;
  static Identity identityOf(const Header& header, const os::FileInfo& file);

  // Hashes, since there may be millions. A collision costs only a needless warning.
  std::unordered_set<size_t> seen_;
  struct Target {
    std::string name;
    std::optional<os::UnixMetadata> metadata;
  };
  std::map<Identity, Target> targets_;
  std::map<std::string, Identity> targetsByPath_;
};

}  // namespace zipwright::tar
