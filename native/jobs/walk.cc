#include "jobs/walk.h"

#include <algorithm>
#include <functional>

#include "os/pending_file.h"

namespace zipwright::jobs {

Walker::Walker(WalkRequest request) : request_(std::move(request)) {
  if (request_.leftOut.empty()) return;
  if (const auto info = os::findInfo(request_.leftOut)) leftOut_ = info->id;
}

std::string Walker::pathOf(const std::string& name) const {
  const std::string& root = request_.roots[rootsBegun_ - 1].path;
  return root + (name.empty() || root.ends_with('/') ? "" : "/") + name;
}

std::optional<WalkItem> Walker::next() {
  if (auto folder = std::exchange(announced_, std::nullopt)) return enter(std::move(*folder));
  std::optional<WalkItem> item = examineNext();
  while (item && !item->failure && !item->name.empty() && item->info.id == leftOut_) item = examineNext();
  if (!item || item->failure || item->info.type != os::FileType::Directory) return item;
  if (!request_.announcesFolders) return enter(std::move(*item));
  announced_ = item;
  item->isUnlisted = true;
  return item;
}

std::optional<WalkItem> Walker::examineNext() {
  for (; !folders_.empty() && folders_.back().unvisited.empty(); folders_.pop_back()) open_.reset();
  if (folders_.empty() && rootsBegun_ == request_.roots.size()) return std::nullopt;
  if (folders_.empty()) ++rootsBegun_;
  WalkItem item{.root = rootsBegun_ - 1};
  try {
    if (folders_.empty()) {
      examineRoot(item);
    } else {
      Folder& folder = folders_.back();
      const std::string name = std::move(folder.unvisited.back());
      folder.unvisited.pop_back();
      item.name = folder.name.empty() ? name : folder.name + "/" + name;
      examineChild(item, name);
    }
    if (request_.metadata) readMetadata(item, *request_.metadata);
  } catch (const Error& error) {
    item.failure = error;
  }
  return item;
}

void Walker::examineRoot(WalkItem& item) const {
  const auto& [path, isFollowed] = request_.roots[item.root];
  const size_t nameStart = path.find_last_of(os::kSeparators) + 1;
  if (!isFollowed && nameStart < path.size()) {
    const auto parent = os::Directory::open(nameStart == 0 ? "." : path.substr(0, nameStart));
    const std::string name = path.substr(nameStart);
    if (const auto info = parent.infoOf(name); info && info->type == os::FileType::Symlink) {
      item.info = *info;
      item.linkTarget = parent.readLink(name);
      return;
    }
  }
  item.info = os::infoOf(path);
}

void Walker::examineChild(WalkItem& item, const std::string& name) {
  if (!open_) open_ = os::Directory::open(pathOf(folders_.back().name));
  const auto info = open_->infoOf(name);
  if (!info) fail("ENOENT", "the file vanished while its directory was being read");
  item.info = *info;
  if (info->type != os::FileType::Symlink) return;
  item.linkTarget = open_->readLink(name);
  if (request_.followLinks) item.info = os::infoOf(open_->pathOf(name));
}

void Walker::readMetadata(WalkItem& item, const MetadataRequest& wanted) {
  const os::FileInfo& info = item.info;
  os::UnixMetadata& metadata = item.metadata.emplace();
  metadata.extraNanoseconds = info.extraNanoseconds;
  if (!os::kHasUnixModes) return;
  metadata.uid = info.uid;
  metadata.gid = info.gid;
  if (wanted.ownerNames) {
    metadata.userName = accounts_.nameOf(os::AccountKind::User, info.uid).value_or("");
    metadata.groupName = accounts_.nameOf(os::AccountKind::Group, info.gid).value_or("");
  }
  if (!wanted.xattrs) return;
  const bool wasFollowed =
      info.type != os::FileType::Symlink && (item.name.empty() || !item.linkTarget.empty());
  metadata.xattrs = os::readExtendedAttributes(pathOf(item.name), wasFollowed);
}

WalkItem Walker::enter(WalkItem folder) {
  if (folders_.size() >= request_.depth) return folder;
  try {
    const auto isSame = [&](const Folder& above) { return above.id == folder.info.id; };
    if (std::any_of(folders_.begin(), folders_.end(), isSame))
      fail("ELOOP", "the link leads back to a directory above it");
    auto directory = os::Directory::open(pathOf(folder.name));
    std::vector<std::string> names = directory.list();
    std::erase_if(names, os::isTemporaryName);
    std::sort(names.begin(), names.end(), std::greater());
    folders_.push_back({folder.name, folder.info.id, std::move(names)});
    open_ = std::move(directory);
  } catch (const Error& error) {
    folder.failure = error;
  }
  return folder;
}

}  // namespace zipwright::jobs
