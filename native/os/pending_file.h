#pragma once

#include <functional>
#include <memory>

#include "os/directory.h"

namespace zipwright::os {

// Creation is exclusive, so the name need only be unlikely, not secret.
std::string temporaryName();
bool isTemporaryName(std::string_view name);

// A name that was just created, and is removed again unless it is kept or renamed.
class PendingName {
 public:
  PendingName(std::shared_ptr<const Directory> directory, std::string name)
      : directory_(std::move(directory)), name_(std::move(name)) {}
  // Calls `create` with unused hidden names until it returns true.
  static PendingName temporary(std::shared_ptr<const Directory> directory,
                               const std::function<bool(const std::string&)>& create);
  PendingName(PendingName&&) noexcept = default;
  PendingName& operator=(PendingName&&) = delete;
  ~PendingName();

  void keep() { directory_.reset(); }
  void renameTo(const Directory& directory, const std::string& name);
  // For a file. False when the name is taken, however recently.
  bool renameToUnused(const Directory& directory, const std::string& name);

 private:
  std::shared_ptr<const Directory> directory_;
  std::string name_;
};

// A file being written under a PendingName. It may be renamed while open.
struct PendingFile {
  // Nothing when the name is taken.
  static std::optional<PendingFile> create(std::shared_ptr<const Directory> directory, std::string name,
                                           uint32_t mode);
  // Failures name `shownPath`, since the temporary name means nothing to the reader.
  static PendingFile temporary(std::shared_ptr<const Directory> directory, uint32_t mode,
                               const std::string& shownPath);

  PendingName name;
  File file;
};

}  // namespace zipwright::os
