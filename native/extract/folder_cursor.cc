#include "extract/folder_cursor.h"

#include <algorithm>

#include "base/error.h"

namespace zipwright::extract {
namespace {

// Each is a descriptor, for each thread.
constexpr size_t kMostLevelsOpen = 6;

}  // namespace

FolderCursor::Folder FolderCursor::walk(std::string_view path, uint32_t mode,
                                        const std::function<void(std::string_view)>* created) {
  const auto isOnTheWay = [&](const Level& level) {
    return path.starts_with(std::string_view(path_).substr(0, level.pathLength)) &&
           (path.size() == level.pathLength || path[level.pathLength] == '/');
  };
  while (!levels_.empty() && !isOnTheWay(levels_.back())) levels_.pop_back();
  path_ = path;

  Folder folder = levels_.empty() ? root_ : levels_.back().folder;
  for (size_t start = levels_.empty() ? 0 : levels_.back().pathLength + 1; start < path.size();) {
    const size_t end = std::min(path.find('/', start), path.size());
    const std::string name(path.substr(start, end - start));
    std::optional<os::Directory> child = folder->openChild(name);
    if (!child && created == nullptr) return nullptr;
    if (!child) {
      if (folder->createDirectory(name, mode)) (*created)(path.substr(0, end));
      child = folder->openChild(name);
    }
    if (!child) throw Error("ENOENT", "the directory vanished as it was created", folder->pathOf(name));
    folder = std::make_shared<const os::Directory>(std::move(*child));
    if (levels_.size() == kMostLevelsOpen) levels_.pop_back();
    levels_.push_back({end, folder});
    start = end + 1;
  }
  return folder;
}

}  // namespace zipwright::extract
