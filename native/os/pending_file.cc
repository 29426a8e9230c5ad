#include "os/pending_file.h"

#include <atomic>
#include <chrono>

#include "base/error.h"

namespace zipwright::os {

constexpr std::string_view kPrefix = ".zipwright-";
constexpr std::string_view kSuffix = ".tmp";

std::string temporaryName() {
  static std::atomic<unsigned> counter = 0;
  const auto now = std::chrono::system_clock::now().time_since_epoch().count();
  return std::string(kPrefix) + hex32(static_cast<unsigned>(now)) + hex32(counter++) + std::string(kSuffix);
}

bool isTemporaryName(std::string_view name) {
  return name.size() == kPrefix.size() + 16 + kSuffix.size() && name.starts_with(kPrefix) &&
         name.ends_with(kSuffix);
}

PendingName PendingName::temporary(std::shared_ptr<const Directory> directory,
                                   const std::function<bool(const std::string&)>& create) {
  std::string name = temporaryName();
  while (!create(name)) name = temporaryName();
  return {std::move(directory), std::move(name)};
}

PendingName::~PendingName() {
  if (directory_) directory_->remove(name_);
}

void PendingName::renameTo(const Directory& directory, const std::string& name) {
  directory_->rename(name_, directory, name);
  keep();
}

bool PendingName::renameToUnused(const Directory& directory, const std::string& name) {
  try {
    if (!directory.createHardLink(name, *directory_, name_)) return false;
    std::exchange(directory_, nullptr)->remove(name_);
    return true;
  } catch (const Error& error) {
    if (error.code == "EXDEV") throw;
  }
  // Where there are no hard links, an empty file holds the name for a moment.
  if (!directory.createFile(name, 0600)) return false;
  try {
    renameTo(directory, name);
  } catch (const Error&) {
    directory.remove(name);
    throw;
  }
  return true;
}

std::optional<PendingFile> PendingFile::create(std::shared_ptr<const Directory> directory, std::string name,
                                               uint32_t mode) {
  std::optional<File> file = directory->createFile(name, mode);
  if (!file) return std::nullopt;
  return PendingFile{{std::move(directory), std::move(name)}, std::move(*file)};
}

PendingFile PendingFile::temporary(std::shared_ptr<const Directory> directory, uint32_t mode,
                                   const std::string& shownPath) {
  const Directory& parent = *directory;
  std::optional<File> file;
  try {
    PendingName name = PendingName::temporary(std::move(directory), [&](const std::string& candidate) {
      file = parent.createFile(candidate, mode);
      return file.has_value();
    });
    file->showAs(shownPath);
    return {std::move(name), std::move(*file)};
  } catch (Error& error) {
    error.path = shownPath;
    throw;
  }
}

}  // namespace zipwright::os
