#include "sfx/cleanup.h"

#include "extract/safe_path.h"

namespace zipwright::sfx {
namespace {

template <typename Action>
void ifPossible(Action action) {
  try {
    action();
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the rest may still go
  }
}

void removeChildren(const os::Directory& directory) {
  for (const std::string& name : directory.list()) {
    ifPossible([&] {
      if (const auto info = directory.infoOf(name); info && info->type == os::FileType::Directory) {
        directory.setChildMode(name, 0700);
        if (const auto child = directory.openChild(name)) removeChildren(*child);
      }
      directory.remove(name);
    });
  }
}

}  // namespace

Cleanup::Cleanup(std::string directory, const std::vector<jobs::UnzipItem>& items)
    : directory_(std::move(directory)) {
  std::set<std::string_view> folders;
  for (const auto& [item, type, size, content] : items) {
    const bool isFolder = type == os::FileType::Directory;
    if (!isFolder) paths_.insert(item.path);
    std::string_view folder = isFolder ? std::string_view(item.path) : extract::parentOf(item.path);
    while (!folder.empty() && folders.insert(folder).second) folder = extract::parentOf(folder);
  }
  for (const std::string_view folder : folders) {
    ifPossible([&] {
      if (!os::findInfo(directory_ + "/" + std::string(folder))) paths_.emplace(folder);
    });
  }
}

void Cleanup::run(const extract::Report& report) {
  for (const extract::Remark& skipped : report.skipped) paths_.erase(skipped.path);
  ifPossible([&] {
    const auto root = std::make_shared<const os::Directory>(os::Directory::open(directory_));
    // Backwards, so that a folder comes after what is in it. A folder that is still open may not go.
    for (auto path = paths_.rbegin(); path != paths_.rend(); ++path) {
      ifPossible([&] {
        if (const auto folder = extract::FolderCursor(root).find(extract::parentOf(*path)))
          folder->remove(extract::baseNameOf(*path));
      });
    }
  });
}

void removeTree(const std::string& path) {
  ifPossible([&] {
    const size_t nameStart = path.find_last_of(os::kSeparators) + 1;
    const auto parent = os::Directory::open(path.substr(0, nameStart));
    if (const auto directory = parent.openChild(path.substr(nameStart))) removeChildren(*directory);
    parent.remove(path.substr(nameStart));
  });
}

}  // namespace zipwright::sfx
