#include "extract/destination.h"

#include <algorithm>

#include "base/error.h"
#include "extract/link_target.h"
#include "extract/safe_path.h"
#include "os/pump.h"

namespace zipwright::extract {
namespace {

// Up to here a file is decoded and verified in memory, then written straight under its own name.
constexpr uint64_t kLargestInMemory = 2 * kMiB;

void checkHasName(const Item& item) {
  if (item.path.empty()) fail(code::kUnsafePath, "the name leads to the destination itself");
}

}  // namespace

Destination::Destination(const std::string& path, Options options)
    : root_(std::make_shared<os::Directory>(os::Directory::createWithParents(path))), options_(options) {}

FolderCursor::Folder Destination::createFolder(std::string_view path, Workspace& workspace) {
  bool topmost = true;
  return workspace.folders.create(path, [this, &topmost](std::string_view created) {
    allowance_.spendFolder();
    const std::lock_guard lock(mutex_);
    if (!std::exchange(topmost, false) || wasCreated(created)) return;
    allowance_.spendRecord(created.size());
    createdFolders_.emplace(created);
  });
}

bool Destination::wasCreated(std::string_view folder) const {
  while (!folder.empty() && !createdFolders_.contains(folder)) folder = parentOf(folder);
  return !folder.empty();
}

void Destination::countHeld(const Item& item, size_t otherText) {
  allowance_.noteEntry(item.index);
  allowance_.spendRecord(item.path.size() + otherText);
}

bool Destination::unlessDenied(const Item& item, const std::function<bool()>& action) {
  allowance_.noteEntry(item.index);
  try {
    return withContext({}, item.path, action);
  } catch (const Error& error) {
    if (!options_.skipAccessDenied || !error.isAccessDenied()) throw;
    skip(item, error.message);
    return false;
  }
}

void Destination::skip(const Item& item, std::string reason) {
  countHeld(item, reason.size());
  const std::lock_guard lock(mutex_);
  report_.skipped.push_back({item.index, item.path, std::move(reason)});
}

void Destination::countFile(const std::string& path, uint64_t bytes) {
  const std::lock_guard lock(mutex_);
  ++report_.files;
  report_.bytes += bytes;
  // The later of two entries with one name wins, even when the earlier is a link still waiting to be made.
  symlinks_.erase(path);
}

bool Destination::addDirectory(const Item& item, Workspace& workspace) {
  return unlessDenied(item, [&] {
    if (item.path.empty()) return true;
    createFolder(item.path, workspace);
    countHeld(item);
    directories_.insert_or_assign(item.path, item);
    ++report_.directories;
    return true;
  });
}

void Destination::addParents(const Item& item, Workspace& workspace) {
  allowance_.noteEntry(item.index);
  try {
    withContext({}, item.path, [&] { createFolder(parentOf(item.path), workspace); });
  } catch (const Error& error) {
    // The item will meet the same refusal, and be reported then.
    if (!options_.skipAccessDenied || !error.isAccessDenied()) throw;
  }
}

const char* Destination::whyKept(const Item& item, Workspace& workspace) const {
  if (options_.overwrite && !options_.onlyNewer) return nullptr;
  const auto folder = workspace.folders.find(parentOf(item.path));
  const auto existing = folder ? folder->infoOf(baseNameOf(item.path)) : std::nullopt;
  if (!existing || (options_.overwrite && existing->modifiedMs < item.modifiedMs)) return nullptr;
  return options_.overwrite ? "the existing file is not older" : "the file exists already";
}

bool Destination::mayReplace(const Item& item, Workspace& workspace) {
  const char* reason = whyKept(item, workspace);
  if (reason != nullptr) skip(item, reason);
  return reason == nullptr;
}

FolderCursor::Folder Destination::folderForFile(const Item& item, Workspace& workspace) {
  checkHasName(item);
  auto folder = createFolder(parentOf(item.path), workspace);
  return mayReplace(item, workspace) ? folder : nullptr;
}

uint32_t Destination::modeOfFile(const Item& item) const {
  const bool readOnly = (item.dosAttributes & os::attribute::kReadOnly) != 0;
  return (item.permissions.value_or(readOnly ? 0444 : 0666) & 0777) | (options_.clearReadOnly ? 0200 : 0);
}

Destination::OpenFile Destination::openFile(const Item& item, const FolderCursor::Folder& folder,
                                            bool verified) const {
  const std::string name = baseNameOf(item.path);
  const uint32_t mode = modeOfFile(item);
  if (auto output = verified ? os::PendingFile::create(folder, name, mode) : std::nullopt) {
    return {item, folder, std::move(*output), true};
  }
  return {item, folder, os::PendingFile::temporary(folder, mode, folder->pathOf(name)), false};
}

void Destination::OpenFile::write(ByteView bytes) {
  output.file.write(bytes);
  size += bytes.size();
}

std::optional<Destination::OpenFile> Destination::beginFile(const Item& item, Workspace& workspace,
                                                            bool isAllAtHand) {
  std::optional<OpenFile> file;
  unlessDenied(item, [&] {
    if (const auto folder = folderForFile(item, workspace)) file.emplace(openFile(item, folder, isAllAtHand));
    return file.has_value();
  });
  return file;
}

void Destination::endFile(OpenFile& file) {
  const Item& item = file.item;
  auto& [name, written] = file.output;
  if (item.permissions) written.setMode(modeOfFile(item));
  written.setAttributes(item.dosAttributes);
  written.setModified(item.modifiedMs);
  written.close();
  file.inPlace ? name.keep() : name.renameTo(*file.folder, baseNameOf(item.path));
  countFile(item.path, file.size);
}

bool Destination::addFile(const Item& item, uint64_t size, const std::function<Source&()>& open,
                          Workspace& workspace, os::Control& control) {
  return unlessDenied(item, [&] {
    const auto folder = folderForFile(item, workspace);
    if (!folder) return false;
    os::ProgressSource source(open(), control);
    writeFile(item, size, source, folder, workspace, control);
    return true;
  });
}

void Destination::writeFile(const Item& item, uint64_t size, Source& source,
                            const FolderCursor::Folder& folder, Workspace& workspace, os::Control& control) {
  Buffer& head = workspace.bytes;
  const size_t wanted = size <= kLargestInMemory ? static_cast<size_t>(size) + 1 : 0;
  head.resize(wanted);
  head.resize(source.read(head.span()));
  const bool complete = head.size() < wanted;

  OpenFile file = openFile(item, folder, complete);
  file.write(head.view());
  if (!complete) os::pump(source, file, control);
  endFile(file);
}

void Destination::addSymlink(Item item, std::string target) {
  checkHasName(item);
  countHeld(item, target.size());
  const std::lock_guard lock(mutex_);
  std::string path = item.path;
  symlinks_.insert_or_assign(std::move(path), Link{std::move(item), std::move(target)});
}

bool Destination::placeLink(const Item& item, Workspace& workspace,
                            const std::function<bool(const os::Directory&, const std::string&)>& create) {
  const auto folder = createFolder(parentOf(item.path), workspace);
  const std::string name = baseNameOf(item.path);
  if (!mayReplace(item, workspace)) return false;
  if (create(*folder, name)) return true;
  if (const auto existing = folder->infoOf(name); existing && existing->type == os::FileType::Directory) {
    skip(item, "a directory has the link's name");
    return false;
  }
  os::PendingName::temporary(folder, [&](const std::string& temporary) {
    return create(*folder, temporary);
  }).renameTo(*folder, name);
  return true;
}

// False while the target does not exist.
bool Destination::tryHardLink(const Link& link, Workspace& workspace) {
  const auto from = workspace.folders.find(parentOf(link.target));
  const std::string fromName = baseNameOf(link.target);
  const auto target = from ? from->infoOf(fromName) : std::nullopt;
  if (!target || target->type != os::FileType::File) return false;
  unlessDenied(link.item, [&] {
    // Renaming one name of a file over another does nothing, and would leave the temporary name behind.
    const auto existing =
        createFolder(parentOf(link.item.path), workspace)->infoOf(baseNameOf(link.item.path));
    const bool placed =
        (existing && existing->id == target->id) ||
        placeLink(link.item, workspace, [&](const os::Directory& folder, const std::string& name) {
          return folder.createHardLink(name, *from, fromName);
        });
    if (placed) countFile(link.item.path, 0);
    return placed;
  });
  return true;
}

void Destination::addHardLink(Item item, std::string targetPath, Workspace& workspace) {
  checkHasName(item);
  if (targetPath.empty()) fail(code::kUnsafePath, "the hard link leads to the destination itself");
  // A second name for a symbolic link is a link of its own, to be judged where it stands.
  if (const auto symlink = symlinks_.find(targetPath); symlink != symlinks_.end()) {
    addSymlink(std::move(item), symlink->second.target);
    return;
  }
  Link link{std::move(item), std::move(targetPath)};
  if (tryHardLink(link, workspace)) return;
  countHeld(link.item, link.target.size());
  earlyHardLinks_.push_back(std::move(link));
}

bool Destination::makeSymlink(const Link& link, const std::map<std::string, std::string>& planned,
                              Workspace& workspace) {
  const Item& item = link.item;
  const LinkVerdict verdict =
      link.target.size() > kMaxLinkTarget ? LinkVerdict() : judgeLink(root_, item.path, link.target, planned);
  if (!verdict.staysInside) {
    const char* reason = verdict.tooWinding ? "the link takes too many steps to follow: "
                                            : "the link does not stay inside the destination: ";
    skip(item, reason + link.target.substr(0, kMaxLinkTarget));
    return false;
  }
  const auto create = [&](const os::Directory& folder, const std::string& name) {
    return folder.createSymlink(name, link.target, verdict.isDirectory);
  };
  try {
    if (!placeLink(item, workspace, create)) return false;
  } catch (const Error& error) {
    if (error.code != "ENOTSUP") throw;
    skip(item, error.message);
    return false;
  }
  workspace.folders.find(parentOf(item.path))->setChildModified(baseNameOf(item.path), item.modifiedMs);
  ++report_.files;
  return true;
}

// Children first, since a parent's mode may shut us out. A folder that was there before keeps its mode.
void Destination::finishDirectories(Workspace& workspace, const os::Control& control) {
  for (auto next = directories_.rbegin(); next != directories_.rend(); ++next) {
    control.checkCancelled();
    const Item& item = next->second;
    unlessDenied(item, [&] {
      const auto parent = createFolder(parentOf(item.path), workspace);
      const std::string name = baseNameOf(item.path);
      parent->setChildModified(name, item.modifiedMs);
      if (item.permissions && wasCreated(item.path)) {
        parent->setChildMode(name, (*item.permissions & 0777) | (options_.clearReadOnly ? 0200 : 0));
      }
      return true;
    });
  }
}

Report Destination::finish(const os::Control& control,
                           const std::function<void(const Item&, bool)>& onSymlink) {
  Workspace workspace(*this);
  for (const Link& link : earlyHardLinks_) {
    control.checkCancelled();
    if (!tryHardLink(link, workspace))
      skip(link.item, "the hard link's target is not a file in the destination: " + link.target);
  }
  // Links are judged against the finished tree, so one that will not replace what is there must not count.
  std::map<std::string, std::string> planned;
  for (const auto& [path, link] : symlinks_) {
    control.checkCancelled();
    addParents(link.item, workspace);
    if (!whyKept(link.item, workspace)) planned.emplace(path, link.target);
  }
  for (const auto& pathAndLink : symlinks_) {
    control.checkCancelled();
    const Link& link = pathAndLink.second;
    const bool made = unlessDenied(link.item, [&] { return makeSymlink(link, planned, workspace); });
    if (onSymlink) onSymlink(link.item, made);
  }
  finishDirectories(workspace, control);
  std::stable_sort(report_.skipped.begin(), report_.skipped.end(),
                   [](const Skipped& a, const Skipped& b) { return a.index < b.index; });
  return std::move(report_);
}

}  // namespace zipwright::extract
