#include "extract/link_target.h"

#include <algorithm>
#include <deque>

#include "base/error.h"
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

// Extraction replaces a folder only while it is empty, and never empties one.
bool staysAFolder(const os::Directory& parent, const std::string& name) {
  try {
    const auto folder = parent.openChild(name);
    return folder && !folder->list(1).empty();
  } catch (const Error& error) {
    if (!error.isAccessDenied()) throw;
    return false;
  }
}

bool isBelow(const std::string& path, const std::string& folder) {
  return path.size() > folder.size() && path[folder.size()] == '/' && path.starts_with(folder);
}

// Follows the links on the way to a folder, as the system would, but only below the root.
class FolderResolver {
 public:
  FolderResolver(const os::Directory& root, FolderCursor& cursor) : root_(root), cursor_(cursor) {}

  // Moves `folder` to its child `name`, or to where that leads. False when no folder is there.
  bool enter(std::string& folder, const std::string& name) {
    const auto parent = cursor_.find(folder);
    const auto info = parent ? parent->infoOf(name) : std::nullopt;
    if (info && info->type == os::FileType::Symlink) return follow(folder, *parent, name);
    if (!info || info->type != os::FileType::Directory) return false;
    folder.append(folder.empty() ? "" : "/").append(name);
    return true;
  }

 private:
  bool follow(std::string& folder, const os::Directory& parent, const std::string& name) {
    const auto refuse = [&](const char* why) { throw Error(code::kUnsafePath, why, parent.pathOf(name)); };
    constexpr const char* kLeadsOutside = "the link to a folder does not stay inside the destination";
    std::string target = parent.readLink(name);
    std::string reached = folder;
    if (const std::string top = root_.pathOf(""); (target + '/').starts_with(top)) {
      target = "./" + target.erase(0, top.size());
      reached.clear();
    }
    if (isForeign(target)) refuse(kLeadsOutside);
    const std::vector<std::string_view> components = splitPath(target);
    steps_ += components.size();
    if (++followed_ > kMostLinksFollowed || steps_ > kMostSteps)
      refuse("the link takes too many steps to follow");
    for (const std::string_view component : components) {
      if (component == "..") {
        if (reached.empty()) refuse(kLeadsOutside);
        reached.resize(parentOf(reached).size());
      } else if (component != ".") {
        if (const char* why = os::whyNameIsUnsafe(component)) refuse(why);
        steps_ += static_cast<size_t>(std::ranges::count(reached, '/'));
        if (!enter(reached, std::string(component))) return false;
      }
    }
    folder = std::move(reached);
    return true;
  }

  const os::Directory& root_;
  FolderCursor& cursor_;
  int followed_ = 0;
  size_t steps_ = 0;
};

}  // namespace

std::string realFolderPath(const os::Directory& root, std::string_view path, FolderCursor& cursor) {
  FolderResolver resolver(root, cursor);
  std::string folder;
  bool exists = true;
  for (const std::string_view component : splitPath(path)) {
    exists = exists && resolver.enter(folder, std::string(component));
    if (!exists) folder.append(folder.empty() ? "" : "/").append(component);
  }
  return folder;
}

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
    const auto found = planned.find(next);
    const bool mustStay = found != planned.end() || climbs(ahead);
    if (info && info->type == os::FileType::Directory &&
        (!mustStay || isBelow(path, next) || staysAFolder(*directory, name))) {
      folder = next;
    } else if (found != planned.end()) {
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
