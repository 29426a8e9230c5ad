#pragma once

#include "base/error.h"
#include "os/directory.h"
#include "os/unix_metadata.h"

namespace zipwright::jobs {

struct WalkRoot {
  std::string path;
  bool isFollowed = true;  // if it is a link
};

// What to read of each item, besides its owner's numbers and its exact time.
struct MetadataRequest {
  bool ownerNames = false;
  bool xattrs = false;
};

struct WalkRequest {
  std::vector<WalkRoot> roots;
  uint64_t depth = 0;  // how many levels to list; 0 gives the roots alone
  bool followLinks = false;
  bool announcesFolders = false;  // gives each folder twice: unlisted, and then as usual unless it is skipped
  std::string leftOut;            // a file to leave out, under whatever name it is met below a root
  std::optional<MetadataRequest> metadata;
};

struct WalkItem {
  size_t root = 0;
  std::string name;  // below the root, with forward slashes; empty for the root
  os::FileInfo info;
  std::string linkTarget;
  // The caller may not want this item, so a failure to examine or list it is the caller's to judge.
  std::optional<Error> failure;
  bool isUnlisted = false;
  std::optional<os::UnixMetadata> metadata;  // if the request asks for it
};

// Gives each root, then everything below it: each directory before its contents, and names in byte
// order. A link back to a directory being walked is given as an ELOOP failure. Files that zipwright is
// still writing are left out. Depth costs neither stack nor descriptors.
class Walker {
 public:
  explicit Walker(WalkRequest request);

  // Nothing at the end.
  std::optional<WalkItem> next();
  // After an unlisted folder.
  void skipFolder() { announced_.reset(); }
  // Closes the open directory, before a wait that may be long.
  void rest() { open_.reset(); }

 private:
  struct Folder {
    std::string name;
    os::FileId id;
    std::vector<std::string> unvisited;  // the next one is last
  };

  std::string pathOf(const std::string& name) const;
  std::optional<WalkItem> examineNext();
  void examineRoot(WalkItem& item) const;
  void examineChild(WalkItem& item, const std::string& name);
  void readMetadata(WalkItem& item, const MetadataRequest& wanted);
  WalkItem enter(WalkItem folder);

  WalkRequest request_;
  std::optional<os::FileId> leftOut_;
  size_t rootsBegun_ = 0;
  std::vector<Folder> folders_;
  std::optional<os::Directory> open_;  // the last of them
  std::optional<WalkItem> announced_;
  os::AccountCache accounts_;
};

}  // namespace zipwright::jobs
