#include "extract/link_target.h"

#include <algorithm>
#include <deque>

#include "extract/folder_cursor.h"
#include "extract/safe_path.h"

namespace zipwright::extract {
namespace {

constexpr int kMostLinksFollowed = 40;

// Absolute on any platform, or with components that Windows would cut differently.
bool isForeign(const std::string& target) {
  const bool hasDrive = target.size() >= 2 && target[1] == ':';
  return target.empty() || target[0] == '/' || target[0] == '\\' || hasDrive ||
         target.find('\0') != std::string::npos ||
         (target.find('\\') != std::string::npos && target.find("..") != std::string::npos);
}

bool climbs(const std::deque<std::string>& components) {
  return std::find(components.begin(), components.end(), "..") != components.end();
}

}  // namespace

LinkVerdict judgeLink(const std::shared_ptr<const os::Directory>& root, const std::string& path,
                      const std::string& target, const std::map<std::string, std::string>& planned) {
  FolderCursor cursor(root);
  std::string folder(parentOf(path));
  std::deque<std::string> ahead;
  std::optional<std::string> link = target;
  for (int followed = 0; link || !ahead.empty();) {
    if (link) {
      if (isForeign(*link) || climbs(ahead)) return {};
      if (++followed > kMostLinksFollowed) return {};
      const std::vector<std::string_view> components = splitPath(*link);
      ahead.insert(ahead.begin(), components.begin(), components.end());
      link.reset();
    }
    const std::string name = std::move(ahead.front());
    ahead.pop_front();
    if (name == ".") continue;
    if (name == "..") {
      if (folder.empty()) return {};
      folder.resize(parentOf(folder).size());
      continue;
    }
    if (os::whyNameIsUnsafe(name) != nullptr) return {};
    const std::string next = folder.empty() ? name : std::string(folder).append("/").append(name);
    const auto directory = cursor.find(folder);
    const auto info = directory ? directory->infoOf(name) : std::nullopt;
    if (info && info->type == os::FileType::Directory) {
      folder = next;
    } else if (const auto found = planned.find(next); found != planned.end()) {
      link = found->second;
    } else if (info && info->type == os::FileType::Symlink) {
      link = directory->readLink(name);
    } else {
      return {.staysInside = !climbs(ahead)};
    }
  }
  return {.staysInside = true, .isDirectory = true};
}

}  // namespace zipwright::extract
