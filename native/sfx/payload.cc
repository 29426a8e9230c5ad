#include "sfx/payload.h"

#include <algorithm>

#include "extract/safe_path.h"
#include "sfx/host.h"
#include "zip/times.h"

namespace zipwright::sfx {
namespace {

std::string withForwardSlashes(std::string name) {
  std::replace(name.begin(), name.end(), '\\', '/');
  return name;
}

bool keepsPosixName(const zip::Entry& entry) {
  return entry.hasPosixName() && std::string_view(os::kSeparators) == "/";
}

std::string nameOf(const zip::Entry& entry) {
  std::string name(entry.unicodeName().value_or(entry.name));
  return keepsPosixName(entry) ? name : withForwardSlashes(name);
}

bool isEncrypted(const jobs::UnzipItem& item) {
  return item.type != os::FileType::Directory &&
         std::get<zip::ArchivedContent>(item.content).entry().has(zip::flag::kEncrypted);
}

// ZipCrypto's header lets one wrong password in 256 through, so several entries are tried, and read.
bool opens(const std::vector<jobs::UnzipItem>& items, const zip::Password& password) {
  size_t triesLeft = 4;
  Buffer start(64 * kKiB);
  try {
    for (const jobs::UnzipItem& item : items) {
      if (!isEncrypted(item)) continue;
      jobs::namingOnFailure(item,
                            [&] { zip::openContent(item.content, password).source->read(start.span()); });
      if (--triesLeft == 0) break;
    }
    return true;
  } catch (const Error& error) {
    if (error.code != code::kWrongPassword && error.code != code::kPasswordRequired) throw;
    return false;
  }
}

}  // namespace

std::vector<jobs::UnzipItem> itemsOf(const std::shared_ptr<const zip::Archive>& archive) {
  std::vector<jobs::UnzipItem> items;
  items.reserve(archive->entries().size());
  zip::TimeReader times;
  for (const zip::Entry& entry : archive->entries()) {
    const std::string name = nameOf(entry);
    const uint32_t permissions = entry.permissions();
    items.push_back({.item = {.path = withContext(
                                  {}, name, [&] { return extract::safePath(name, keepsPosixName(entry)); }),
                              .modifiedMs = times.modifiedMs(entry.dosTime, entry.extra),
                              .permissions = permissions != 0 ? std::optional(permissions) : std::nullopt,
                              .dosAttributes = entry.dosAttributes(),
                              .hasPosixName = keepsPosixName(entry)},
                     .type = name.ends_with('/') ? os::FileType::Directory : entry.type(),
                     .size = entry.size,
                     .content = zip::ArchivedContent{archive, items.size()}});
  }
  return items;
}

bool needsPassword(const std::vector<jobs::UnzipItem>& items) {
  return std::any_of(items.begin(), items.end(), isEncrypted);
}

std::optional<zip::Password> tryPassword(const std::vector<jobs::UnzipItem>& items,
                                         const std::string& typed) {
  std::vector<std::string> encodings = host::legacyEncodings(typed);
  encodings.insert(encodings.begin(), typed);
  for (const std::string& bytes : encodings) {
    if (zip::Password password{typed, bytes}; opens(items, password)) return password;
  }
  return std::nullopt;
}

std::string markProgram(std::vector<jobs::UnzipItem>& items, std::string name) {
  const std::string path = extract::safePath(withForwardSlashes(std::move(name)));
  // Of entries with one name, the last is the one that ends up on disk.
  const auto last = std::find_if(items.rbegin(), items.rend(), [&](const jobs::UnzipItem& item) {
    return host::isSamePath(item.item.path, path);
  });
  if (last == items.rend() || last->type != os::FileType::File)
    throw Error("ENOENT", "the program to run is not a file in the archive", {}, path);
  last->item.permissions = last->item.permissions.value_or(0755) | 0100;
  return last->item.path;
}

}  // namespace zipwright::sfx
