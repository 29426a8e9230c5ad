#include "jobs/unzip_metadata.h"

#include "zip/owner.h"

namespace zipwright::jobs {

void readOwnerAndMode(UnzipItem& item, const zip::Archive* window) {
  constexpr unsigned kUnixHost = 3;
  const auto* archived = std::get_if<zip::ArchivedContent>(&item.content);
  if (archived == nullptr || item.item.metadata) return;
  const zip::Entry& entry = archived->entry();
  // Some writers give a file's type and forget its mode, so by default a mode of 0 counts as none.
  const bool hasUnixType = (entry.externalAttributes >> 16 & zip::unix_type::kMask) != 0;
  if (!item.item.permissions && hasUnixType && entry.madeBy >> 8 == kUnixHost && entry.type() == item.type)
    item.item.permissions = 0;
  std::optional<zip::Owner> owner = zip::ownerIn(entry.extra);
  if (!owner && (window != nullptr || !archived->archive->isRemote())) {
    const auto local = zip::readLocalFields(window != nullptr ? *window : *archived->archive, entry);
    if (local) owner = zip::ownerIn(local->view());
  }
  if (owner)
    item.item.metadata = std::make_shared<os::UnixMetadata>(os::UnixMetadata{owner->uid, owner->gid});
}

void LateTimeReader::correct(UnzipItem& item) {
  const zip::Entry& entry = std::get<zip::ArchivedContent>(item.content).entry();
  const std::optional<Buffer> local = finder_.find(entry);
  if (local && item.item.modifiedMs == times_.modifiedMs(entry.dosTime, entry.extra))
    item.item.modifiedMs = times_.modifiedMs(entry.dosTime, local->view());
}

}  // namespace zipwright::jobs
