// Destination's symbolic and hard links.

#include <algorithm>

#include "extract/destination.h"
#include "extract/link_target.h"
#include "extract/safe_path.h"

namespace zipwright::extract {
namespace {

// How FAT, network and user-space file systems say that they have no such links.
bool meansNoLinks(const Error& error) {
  return error.code == "ENOTSUP" || error.code == "EPERM" || error.code == "ENOSYS";
}

std::optional<os::FileInfo> fileAt(const FolderCursor::Folder& folder, const std::string& name) {
  const auto info = folder ? folder->infoOf(name) : std::nullopt;
  return info && info->type == os::FileType::File ? info : std::nullopt;
}

}  // namespace

void Destination::addSymlink(Item item, std::string target) {
  // Links wait in memory until the end, so one that is too long to make is kept only in part.
  if (target.size() > kMaxLinkTarget) target = target.substr(0, kMaxLinkTarget + 1);
  journal_.countHeld(item, target.size());
  const std::lock_guard lock(mutex_);
  std::string path = item.path;
  symlinks_.insert_or_assign(std::move(path), Link{std::move(item), std::move(target)});
}

bool Destination::placeLink(const Item& item, Workspace& workspace, const CreateLink& create) {
  const auto folder = createFolderFor(item, parentOf(item.path), workspace);
  const std::string name = baseNameOf(item.path);
  if (!mayReplace(item, workspace)) return false;
  if (create(*folder, name)) return true;
  if (isReplacedByFolder(item)) return false;
  // The link is made first, so that nothing is removed for one that cannot be.
  auto temporary =
      os::PendingName::temporary(folder, [&](const std::string& unused) { return create(*folder, unused); });
  const auto existing = folder->infoOf(name);
  if (existing && existing->type == os::FileType::Directory && !removeEmptyFolder(item, *folder)) {
    journal_.skip(item, "a directory has the link's name");
    return false;
  }
  temporary.renameTo(*folder, name);
  return true;
}

bool Destination::holdsFile(const std::string& path, uint64_t size, Workspace& workspace) {
  const auto info =
      path.empty() ? std::nullopt : fileAt(workspace.folders.find(parentOf(path)), baseNameOf(path));
  return info && info->size == size;
}

void Destination::limitCopies(uint64_t bytes) {
  copyLimit_ = bytes;
  if (bytesCopied_ <= copyLimit_) return;
  fail(code::kLimitExceeded, "the files copied in place of hard links take the entries past maxTotalSize");
}

void Destination::copyForLink(const Link& link, os::File target, Workspace& workspace,
                              const os::Control& control) {
  const os::FileInfo info = target.info();
  bytesCopied_ += info.size;
  limitCopies(copyLimit_);
  Item item = link.item;
  item.permissions = info.mode;
  item.modifiedMs = info.modifiedMs;
  item.extraNanoseconds = info.extraNanoseconds;
  OpenFile copy = openFile(item, createFolder(parentOf(item.path), workspace), false);
  workspace.bytes.resize(kMiB);
  while (const size_t count = target.read(workspace.bytes.span())) {
    control.checkCancelled();
    copy.write(workspace.bytes.view().first(count));
  }
  if (endFile(copy))
    journal_.warn(item, "a hard link could not be made, so this is a copy of " + link.target);
}

// False while the target does not exist.
bool Destination::tryHardLink(const Link& link, Workspace& workspace, const os::Control& control) {
  const auto from = workspace.folders.find(parentOf(link.target));
  const std::string fromName = baseNameOf(link.target);
  const auto target = fileAt(from, fromName);
  if (!target) return false;
  // Renaming one name of a file over another does nothing, and would leave the temporary name behind.
  const auto existing =
      createFolderFor(link.item, parentOf(link.item.path), workspace)->infoOf(baseNameOf(link.item.path));
  const auto create = [&](const os::Directory& folder, const std::string& name) {
    return folder.createHardLink(name, *from, fromName);
  };
  try {
    if ((existing && existing->id == target->id) || placeLink(link.item, workspace, create))
      countFile(link.item.path, 0);
  } catch (const Error& error) {
    if (!meansNoLinks(error) && error.code != "EMLINK" && error.code != "EXDEV") throw;
    copyForLink(link, from->openFile(fromName), workspace, control);
  }
  return true;
}

void Destination::addHardLink(Item item, std::string targetPath, Workspace& workspace,
                              const os::Control& control) {
  if (targetPath.empty()) fail(code::kUnsafePath, "the hard link leads to the destination itself");
  // A second name for a symbolic link is a link of its own, to be judged where it stands.
  if (const auto symlink = symlinks_.find(targetPath); symlink != symlinks_.end()) {
    addSymlink(std::move(item), symlink->second.target);
    return;
  }
  Link link{std::move(item), std::move(targetPath)};
  if (tryHardLink(link, workspace, control)) return;
  journal_.countHeld(link.item, link.target.size());
  earlyHardLinks_.push_back(std::move(link));
}

bool Destination::makeSymlink(const Link& link, const std::map<std::string, std::string>& planned,
                              Workspace& workspace) {
  const Item& item = link.item;
  const LinkVerdict verdict =
      link.target.size() > kMaxLinkTarget ? LinkVerdict() : judgeLink(root_, item.path, link.target, planned);
  const bool isValid = !link.target.empty() && link.target.size() <= kMaxLinkTarget &&
                       link.target.find('\0') == std::string::npos;
  if (options_.keepSymlinks && !isValid) {
    journal_.skip(item, "the link's target is empty, too long or holds a NUL character");
    return false;
  }
  if (!options_.keepSymlinks && !verdict.staysInside) {
    const char* reason = verdict.tooWinding ? "the link takes too many steps to follow: "
                                            : "the link does not stay inside the destination: ";
    journal_.skip(item, reason + link.target.substr(0, kMaxLinkTarget));
    return false;
  }
  const auto create = [&](const os::Directory& folder, const std::string& name) {
    return folder.createSymlink(name, link.target, verdict.isDirectory);
  };
  try {
    if (!placeLink(item, workspace, create)) return false;
  } catch (const Error& error) {
    if (!meansNoLinks(error)) throw;
    journal_.skip(item, error.message);
    return false;
  }
  const auto folder = createFolder(parentOf(item.path), workspace);
  const std::string name = baseNameOf(item.path);
  if (options_.preserve.owner || options_.preserve.xattrs) {
    os::File made = folder->openForMetadata(name, os::FileType::Symlink);
    restorer_.restore(item, os::FileType::Symlink, made, std::nullopt);
  }
  folder->setChildModified(name, item.modifiedMs, item.extraNanoseconds);
  journal_.countFile(0);
  return true;
}

void Destination::finishLinks(Workspace& workspace, const os::Control& control,
                              const std::function<void(const Item&, bool)>& onSymlink) {
  for (const Link& link : earlyHardLinks_) {
    control.checkCancelled();
    journal_.attempt(link.item, [&] {
      if (tryHardLink(link, workspace, control)) return true;
      journal_.skip(link.item, "the hard link's target is not a file in the destination: " + link.target);
      return false;
    });
  }
  // Links are judged against the finished tree, so one that will not replace what is there must not count.
  std::map<std::string, std::string> planned;
  std::vector<const Link*> placeable;
  for (const auto& pathAndLink : symlinks_) {
    control.checkCancelled();
    const Link& link = pathAndLink.second;
    const bool hasFolder = journal_.attempt(link.item, [&] {
      addParents(link.item, workspace);
      if (!whyKept(link.item, workspace)) planned.emplace(link.item.path, link.target);
      return true;
    });
    if (hasFolder) placeable.push_back(&link);
    if (!hasFolder && onSymlink) onSymlink(link.item, false);
  }
  for (const Link* link : placeable) {
    control.checkCancelled();
    const bool made = journal_.attempt(link->item, [&] { return makeSymlink(*link, planned, workspace); });
    if (onSymlink) onSymlink(link->item, made);
  }
}

}  // namespace zipwright::extract
