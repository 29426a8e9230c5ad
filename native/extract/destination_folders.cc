// Destination's folders, and what happens when a path changes between a folder and a file or link.

#include "extract/destination.h"
#include "extract/link_target.h"
#include "extract/safe_path.h"

namespace zipwright::extract {

FolderCursor::Folder Destination::createFolder(std::string_view path, Workspace& workspace) {
  bool topmost = true;
  return workspace.folders.create(path, allowedMode(0777) | 0700, [this, &topmost](std::string_view created) {
    journal_.allowance().spendFolder();
    const std::lock_guard lock(mutex_);
    if (!std::exchange(topmost, false) || wasCreated(created)) return;
    journal_.allowance().spendRecord(created.size());
    createdFolders_.emplace(created);
  });
}

bool Destination::wasCreated(std::string_view folder) const {
  while (!folder.empty() && !createdFolders_.contains(folder)) folder = parentOf(folder);
  return !folder.empty();
}

FolderCursor::Folder Destination::createFolderFor(const Item& item, std::string_view path,
                                                  Workspace& workspace) {
  try {
    return createFolder(path, workspace);
  } catch (const Error& error) {
    const bool isBlocked = error.code == "ENOTDIR" || error.code == code::kUnsafePath;
    if (!isBlocked || !removeFileInTheWay(item, path, workspace)) throw;
  }
  return createFolder(path, workspace);
}

bool Destination::removeFileInTheWay(const Item& item, std::string_view folderPath, Workspace& workspace) {
  if (!options_.overwrite) return false;
  std::string path;
  for (const std::string_view component : splitPath(folderPath)) {
    const auto parent = workspace.folders.find(path);
    const std::string name(component);
    path.append(path.empty() ? "" : "/").append(name);
    const auto existing = parent ? parent->infoOf(name) : std::nullopt;
    if (existing && existing->type == os::FileType::Directory) continue;
    if (!existing || (options_.onlyNewer && existing->modifiedMs >= item.modifiedMs)) return false;

    // A folder that a longer name only implies says less about what its author meant than an entry does.
    const bool isImplied = path != item.path;
    const bool isFromArchive = journal_.hasFileNamed(path);
    if (isImplied && isFromArchive) return false;
    if (isImplied && existing->type == os::FileType::Symlink) {
      if (!judgeLink(root_, path, parent->readLink(name), {}).staysInside) return false;
      journal_.warn(item, "the link " + path + " was in the way, so a folder replaced it");
    }
    if (isFromArchive) journal_.warn(item, kRepeatedName);
    parent->remove(name);
    return true;
  }
  return false;
}

bool Destination::removeEmptyFolder(const Item& item, const os::Directory& parent) {
  const std::string name = baseNameOf(item.path);
  const std::lock_guard lock(mutex_);
  if (!options_.overwrite || neededFolders_.contains(hashOfPath(item.path))) return false;
  if (!parent.removeEmptyDirectory(name)) return false;
  if (directories_.erase(item.path) > 0) journal_.warn(item, kRepeatedName);
  return true;
}

bool Destination::isReplacedByFolder(const Item& item) {
  const std::lock_guard lock(mutex_);
  const auto folder = directories_.find(item.path);
  if (!options_.overwrite || folder == directories_.end() || folder->second.index < item.index) return false;
  journal_.warn(folder->second, kRepeatedName);
  return true;
}

void Destination::followFolderLinks(std::string& path, bool isDirectory, Workspace& workspace) const {
  if (!options_.keepFolderLinks || path.empty()) return;
  const std::string folder = realFolderPath(*root_, isDirectory ? path : parentOf(path), workspace.folders);
  path = isDirectory ? folder : folder.empty() ? baseNameOf(path) : folder + '/' + baseNameOf(path);
}

void Destination::addDirectory(const Item& item, Workspace& workspace) {
  // The destination's own mode and owner are the caller's, unless a faithful copy is wanted.
  if (item.path.empty() && !options_.preserve.any()) return;
  createFolderFor(item, item.path, workspace);
  journal_.countHeld(item);
  if (!item.path.empty()) journal_.countDirectory();
  const std::lock_guard lock(mutex_);
  directories_.insert_or_assign(item.path, item);
}

void Destination::updateDirectory(const Item& item) {
  const std::lock_guard lock(mutex_);
  const auto added = directories_.find(item.path);
  if (added != directories_.end() && added->second.index == item.index) added->second = item;
}

void Destination::addParents(const Item& item, Workspace& workspace) {
  const std::string_view parent = parentOf(item.path);
  createFolderFor(item, parent, workspace);
  const std::lock_guard lock(mutex_);
  neededFolders_.insert(hashOfPath(parent));
}

void Destination::finishDirectory(const Item& item, Workspace& workspace) {
  constexpr uint32_t kOwnerMayEnter = 0500;
  const auto parent = createFolder(parentOf(item.path), workspace);
  const std::string name = baseNameOf(item.path);
  const auto mode = item.permissions ? std::optional(allowedMode(*item.permissions)) : std::nullopt;
  if (options_.preserve.any()) {
    if (!options_.overwrite && !wasCreated(item.path)) return;
    os::File folder = parent->openForMetadata(name, os::FileType::Directory);
    folder.setModified(item.modifiedMs, item.extraNanoseconds);
    return restorer_.restore(item, os::FileType::Directory, folder, mode);
  }
  parent->setChildModified(name, item.modifiedMs, item.extraNanoseconds);
  // A folder that was there before keeps its mode.
  if (mode && wasCreated(item.path)) parent->setChildMode(name, *mode | kOwnerMayEnter);
}

// Children first, since a parent's mode may shut us out.
void Destination::finishDirectories(Workspace& workspace, const os::Control& control) {
  for (auto next = directories_.rbegin(); next != directories_.rend(); ++next) {
    control.checkCancelled();
    journal_.attempt(next->second, [&] {
      finishDirectory(next->second, workspace);
      return true;
    });
  }
}

}  // namespace zipwright::extract
