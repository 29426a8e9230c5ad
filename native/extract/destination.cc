#include "extract/destination.h"

#include "extract/safe_path.h"
#include "os/pump.h"

namespace zipwright::extract {
namespace {

// Up to here a file is decoded and verified in memory, then written straight under its own name.
constexpr uint64_t kLargestInMemory = 2 * kMiB;
constexpr const char* kExists = "the file exists already";

}  // namespace

Destination::Destination(const std::string& path, Journal& journal)
    : root_(std::make_shared<os::Directory>(os::Directory::createWithParents(path))),
      journal_(journal),
      options_(journal.options()),
      restorer_(journal) {}

void Destination::countFile(const std::string& path, uint64_t bytes) {
  journal_.countFile(bytes);
  const std::lock_guard lock(mutex_);
  // The later of two entries with one name wins, even when the earlier is a link still waiting to be made.
  symlinks_.erase(path);
}

const char* Destination::whyKept(const Item& item, Workspace& workspace) const {
  if (options_.overwrite && !options_.onlyNewer) return nullptr;
  const auto folder = workspace.folders.find(parentOf(item.path));
  const auto existing = folder ? folder->infoOf(baseNameOf(item.path)) : std::nullopt;
  if (!existing || (options_.overwrite && existing->modifiedMs < item.modifiedMs)) return nullptr;
  return options_.overwrite ? "the existing file is not older" : kExists;
}

bool Destination::mayReplace(const Item& item, Workspace& workspace) {
  const char* reason = whyKept(item, workspace);
  if (reason != nullptr) journal_.skip(item, reason);
  return reason == nullptr;
}

FolderCursor::Folder Destination::folderForFile(const Item& item, Workspace& workspace) {
  auto folder = createFolderFor(item, parentOf(item.path), workspace);
  return mayReplace(item, workspace) ? folder : nullptr;
}

uint32_t Destination::allowedMode(uint32_t mode) const {
  return (mode & 0777 & ~options_.umask) | (options_.clearReadOnly ? 0200 : 0);
}

uint32_t Destination::modeOfFile(const Item& item) const {
  const bool readOnly = (item.dosAttributes & os::attribute::kReadOnly) != 0;
  return allowedMode(item.permissions.value_or(readOnly ? 0444 : 0666));
}

Destination::OpenFile Destination::openFile(const Item& item, const FolderCursor::Folder& folder,
                                            bool verified) const {
  const std::string name = baseNameOf(item.path);
  // Until the file has its owner, nobody else may open it.
  const uint32_t mode = options_.preserve.any() && item.permissions ? 0600 : modeOfFile(item);
  if (auto output = verified ? os::PendingFile::create(folder, name, mode) : std::nullopt) {
    return {item, folder, std::move(*output), true};
  }
  return {item, folder, os::PendingFile::temporary(folder, mode, folder->pathOf(name)), false};
}

void Destination::OpenFile::write(ByteView bytes) {
  hasHoles ? output.file.writeAt(size, bytes) : output.file.write(bytes);
  size += bytes.size();
}

void Destination::OpenFile::leaveHole(uint64_t count) {
  hasHoles = hasHoles || count > 0;
  size += count;
}

std::optional<Destination::OpenFile> Destination::beginFile(const Item& item, Workspace& workspace,
                                                            bool isAllAtHand) {
  const auto folder = folderForFile(item, workspace);
  if (!folder) return std::nullopt;
  return openFile(item, folder, isAllAtHand);
}

bool Destination::replaceWith(os::PendingName& temporary, const Item& item, const os::Directory& folder) {
  const std::string name = baseNameOf(item.path);
  try {
    temporary.renameTo(folder, name);
  } catch (const Error&) {
    if (isReplacedByFolder(item)) return false;
    if (!removeEmptyFolder(item, folder)) throw;
    temporary.renameTo(folder, name);
  }
  return true;
}

bool Destination::endFile(OpenFile& file) {
  const Item& item = file.item;
  auto& [name, written] = file.output;
  if (file.hasHoles) written.truncate(file.size);
  const auto mode = item.permissions ? std::optional(modeOfFile(item)) : std::nullopt;
  if (options_.preserve.any()) {
    restorer_.restore(item, os::FileType::File, written, mode);
  } else if (mode) {
    written.setMode(*mode);
  }
  written.setAttributes(item.dosAttributes);
  written.setModified(item.modifiedMs, item.extraNanoseconds);
  written.close();
  if (file.inPlace) {
    name.keep();
  } else if (options_.overwrite) {
    if (!replaceWith(name, item, *file.folder)) return false;
  } else if (!name.renameToUnused(*file.folder, baseNameOf(item.path))) {
    journal_.skip(item, kExists);
    return false;
  }
  countFile(item.path, file.size);
  return true;
}

bool Destination::addFile(const Item& item, uint64_t size, const std::function<Source&()>& open,
                          Workspace& workspace, os::Control& control) {
  const auto folder = folderForFile(item, workspace);
  if (!folder) return false;
  os::ProgressSource source(open(), control);
  Buffer& head = workspace.bytes;
  const size_t wanted = size <= kLargestInMemory ? static_cast<size_t>(size) + 1 : 0;
  head.resize(wanted);
  head.resize(source.read(head.span()));
  const bool complete = head.size() < wanted;

  OpenFile file = openFile(item, folder, complete);
  file.write(head.view());
  if (!complete) os::pump(source, file, control);
  return endFile(file);
}

void Destination::finish(const os::Control& control,
                         const std::function<void(const Item&, bool)>& onSymlink) {
  Workspace workspace(*this);
  finishLinks(workspace, control, onSymlink);
  finishDirectories(workspace, control);
}

}  // namespace zipwright::extract
