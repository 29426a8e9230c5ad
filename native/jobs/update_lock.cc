#include "jobs/update_lock.h"

#include "base/error.h"
#include "os/file_lock.h"

namespace zipwright::jobs {
namespace {

// NFS locks only files that are open for writing, but an archive that is read-only can still be replaced.
std::optional<os::File> lockToReplace(const std::string& path) {
  try {
    return os::openIfUnlocked(path, os::File::Access::ReadWrite);
  } catch (const Error& error) {
    if (!error.isAccessDenied()) throw;
    return os::openIfUnlocked(path, os::File::Access::Read);
  }
}

}  // namespace

std::shared_ptr<UpdateLock> UpdateLock::tryToTake(const std::string& path) {
  const os::FileType type = os::infoOf(path).type;
  if (type == os::FileType::Directory) throw Error("EISDIR", "expected an archive, found a directory", path);
  if (type != os::FileType::File)
    throw Error("ESPIPE", "expected an archive, found a pipe or a device", path);
  std::optional<os::File> archive = lockToReplace(path);
  if (!archive) return nullptr;
  try {
    const auto folder =
        std::make_shared<os::Directory>(os::Directory::open(os::resolveForWriting(path).first));
    std::string stagingPath;
    os::PendingName staging = os::PendingName::temporary(folder, [&](const std::string& name) {
      stagingPath = folder->pathOf(name);
      return folder->createFile(name, 0600).has_value();
    });
    return std::make_shared<UpdateLock>(
        UpdateLock{std::move(*archive), std::move(staging), std::move(stagingPath)});
  } catch (Error& error) {
    error.path = path;
    throw;
  }
}

}  // namespace zipwright::jobs
