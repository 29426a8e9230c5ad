#include "extract/metadata_restorer.h"

namespace zipwright::extract {
namespace {

// No system has longer names for accounts or attributes, and an archive's may be a megabyte long.
constexpr size_t kLongestSystemName = 255;

std::string octalMode(uint32_t mode) {
  std::string digits;
  for (int shift = 9; shift >= 0; shift -= 3) digits += static_cast<char>('0' + (mode >> shift & 7));
  return digits;
}

std::string shownId(const std::optional<uint64_t>& id) { return id ? std::to_string(*id) : ""; }

}  // namespace

// As in tar, a name that this system knows wins over the number, which may be another account's here.
MetadataRestorer::Owner MetadataRestorer::ownerOf(const os::UnixMetadata& metadata) {
  const auto resolved = [&](os::AccountKind kind, const std::string& name, std::optional<uint64_t> stored) {
    if (journal_.options().numericOwner || name.empty() || name.size() > kLongestSystemName) return stored;
    const std::lock_guard lock(accountsMutex_);
    const std::optional<uint64_t> known = accounts_.idOf(kind, name);
    return known ? known : stored;
  };
  return {resolved(os::AccountKind::User, metadata.userName, metadata.uid),
          resolved(os::AccountKind::Group, metadata.groupName, metadata.gid)};
}

void MetadataRestorer::restoreOwner(const Item& item, const Owner& owner, os::File& file) {
  if (!owner.uid && !owner.gid) return;
  try {
    file.setOwner(owner.uid, owner.gid);
  } catch (const Error& error) {
    journal_.warn(item, error.message + " (" + shownId(owner.uid) + ":" + shownId(owner.gid) + ")");
  }
}

void MetadataRestorer::restoreAttributes(const Item& item, os::File& file) {
  for (const auto& [name, value] : item.metadata->xattrs) {
    try {
      file.setExtendedAttribute(name, value);
    } catch (const Error& error) {
      journal_.warn(item, error.message + " (" + name.substr(0, kLongestSystemName) + ")");
    }
  }
}

// A program must not come to run as an account that the archive does not name, least of all as root.
uint32_t MetadataRestorer::specialBitsOf(const Item& item, os::FileType type, const Owner& owner,
                                         const os::File& file) {
  const uint32_t stored = item.permissions.value_or(0) & 07000;
  if (type == os::FileType::Directory || (stored & (os::kSetUid | os::kSetGid)) == 0) return stored;
  const os::FileInfo info = file.info();
  uint32_t kept = stored;
  if (owner.uid.value_or(info.uid) != info.uid) kept &= ~os::kSetUid;
  if (owner.gid.value_or(info.gid) != info.gid) kept &= ~os::kSetGid;
  if (kept != stored) journal_.warn(item, "setuid or setgid was dropped, since the owner was not restored");
  return kept;
}

// The order matters: a new owner clears setuid and file capabilities, and attributes need write permission.
void MetadataRestorer::restore(const Item& item, os::FileType type, os::File& file,
                               std::optional<uint32_t> mode) {
  const bool needsOwner = preserve_.owner || (preserve_.specialBits && item.permissions.value_or(0) > 0777);
  const Owner owner = item.metadata && needsOwner ? ownerOf(*item.metadata) : Owner();
  if (preserve_.owner) restoreOwner(item, owner, file);
  if (preserve_.xattrs && item.metadata) restoreAttributes(item, file);
  // On Windows a folder's read-only attribute does not protect it, but marks it as customised.
  if (!mode || (!os::kHasUnixModes && type == os::FileType::Directory)) return;
  const uint32_t wanted = *mode | (preserve_.specialBits ? specialBitsOf(item, type, owner, file) : 0);
  file.setMode(wanted);
  const uint32_t found = file.info().mode;
  if (((found ^ wanted) & (os::kHasUnixModes ? 07777 : 07000)) != 0)
    journal_.warn(item, "cannot set the mode " + octalMode(wanted) + ": it is " + octalMode(found));
}

}  // namespace zipwright::extract
