#pragma once

#include <functional>
#include <memory>

#include "os/directory.h"

namespace zipwright::extract {

// Opens folders below a root one component at a time, so that no link is ever followed. It keeps the
// first few levels of the last path open, since an archive's entries come grouped by folder. One thread each.
class FolderCursor {
 public:
  using Folder = std::shared_ptr<const os::Directory>;

  explicit FolderCursor(Folder root) : root_(std::move(root)) {}

  // `path` is as safePath gives it. Null when the folder does not exist.
  Folder find(std::string_view path) { return walk(path, 0, nullptr); }
  // Creates what is missing, and reports the path of each new folder.
  Folder create(std::string_view path, uint32_t mode, const std::function<void(std::string_view)>& created) {
    return walk(path, mode, &created);
  }

 private:
  struct Level {
    size_t pathLength;
    Folder folder;
  };

  Folder walk(std::string_view path, uint32_t mode, const std::function<void(std::string_view)>* created);

  Folder root_;
  std::string path_;
  std::vector<Level> levels_;
};

}  // namespace zipwright::extract
