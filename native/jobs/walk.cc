#include "jobs/walk.h"

#include <algorithm>

#include "base/ascii.h"
#include "os/pending_file.h"

namespace zipwright::jobs {
namespace {

class Walker {
 public:
  Walker(const WalkRequest& request, const os::Control& control,
         const std::function<void(const WalkItem&)>& visit)
      : request_(request), control_(control), visit_(visit) {}

  void run() {
    if (!request_.leftOut.empty()) {
      if (const auto info = os::findInfo(request_.leftOut)) leftOut_ = info->id;
    }
    WalkItem root = examineRoot();
    descend(root, request_.root);
  }

 private:
  WalkItem examineRoot() const {
    const size_t nameStart = request_.root.find_last_of(os::kSeparators) + 1;
    if (!request_.followRoot && nameStart < request_.root.size()) {
      const auto parent = os::Directory::open(nameStart == 0 ? "." : request_.root.substr(0, nameStart));
      const std::string name = request_.root.substr(nameStart);
      const auto info = parent.infoOf(name);
      if (info && info->type == os::FileType::Symlink) return {"", *info, parent.readLink(name)};
    }
    return {"", os::infoOf(request_.root)};
  }

  WalkItem examine(const os::Directory& directory, const std::string& name) const {
    WalkItem item{name};
    try {
      const auto info = directory.infoOf(name);
      if (!info)
        throw Error("ENOENT", "the file vanished while its directory was being read", directory.pathOf(name));
      item.info = *info;
      if (info->type != os::FileType::Symlink) return item;
      item.linkTarget = directory.readLink(name);
      if (request_.followLinks) item.info = os::infoOf(directory.pathOf(name));
    } catch (const Error& error) {
      item.failure = error;
    }
    return item;
  }

  // The directory is closed before its children are entered, so depth costs no descriptors.
  std::vector<WalkItem> list(const std::string& path) const {
    const auto directory = os::Directory::open(path);
    std::vector<std::string> names = directory.list();
    std::erase_if(names, os::isTemporaryName);
    std::sort(names.begin(), names.end());
    std::vector<WalkItem> children;
    children.reserve(names.size());
    for (const std::string& name : names) children.push_back(examine(directory, name));
    return children;
  }

  bool isPruned(const WalkItem& child) const {
    const auto& pruned = request_.prunedNames;
    return child.info.type == os::FileType::Directory &&
           std::find(pruned.begin(), pruned.end(), lowerAscii(child.path)) != pruned.end();
  }

  void descend(WalkItem& item, const std::string& path) {
    control_.checkCancelled();
    if (!item.failure && item.info.id == leftOut_) return;
    std::vector<WalkItem> children;
    if (!item.failure && item.info.type == os::FileType::Directory && ancestors_.size() < request_.depth) {
      try {
        if (std::find(ancestors_.begin(), ancestors_.end(), item.info.id) != ancestors_.end()) {
          throw Error("ELOOP", "the link leads back to a directory above it", path);
        }
        children = list(path);
      } catch (const Error& error) {
        item.failure = error;
      }
    }
    visit_(item);
    ancestors_.push_back(item.info.id);
    for (WalkItem& child : children) {
      if (isPruned(child)) continue;
      const std::string childPath = path + (path.ends_with('/') ? "" : "/") + child.path;
      if (!item.path.empty()) child.path.insert(0, item.path + "/");
      descend(child, childPath);
    }
    ancestors_.pop_back();
  }

  const WalkRequest& request_;
  const os::Control& control_;
  const std::function<void(const WalkItem&)>& visit_;
  std::optional<os::FileId> leftOut_;
  std::vector<os::FileId> ancestors_;
};

}  // namespace

void walk(const WalkRequest& request, const os::Control& control,
          const std::function<void(const WalkItem&)>& visit) {
  Walker(request, control, visit).run();
}

}  // namespace zipwright::jobs
