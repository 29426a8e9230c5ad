#include "extract/link_target.h"

#include <algorithm>
#include <deque>

#include "extract/folder_cursor.h"
#include "extract/safe_path.h"

namespace zipwright::extract {
namespace {

constexpr int kMostLinksFollowed = 40;
// A step is a component read or a folder opened. Forty links that wind through deep folders take millions.
constexpr size_t kMostSteps = 4096;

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
  size_t steps = 0;
  for (int followed = 0; link || !ahead.empty();) {
    if (link) {
      if (isForeign(*link) || climbs(ahead)) return {};
      if (++followed > kMostLinksFollowed) return {};
      const std::vector<std::string_view> components = splitPath(*link);
      steps += components.size();
      ahead.insert(ahead.begin(), components.begin(), components.end());
      link.reset();
    }
    if (steps > kMostSteps) return {.tooWinding = true};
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
    steps += static_cast<size_t>(std::count(folder.begin(), folder.end(), '/'));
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
