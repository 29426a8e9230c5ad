#include "tar/stored_names.h"

#include <algorithm>

namespace zipwright::tar {
namespace {

// Equal for names that are extracted to the same place, such as "a//b/" and "./a/b".
std::string normalizedName(std::string_view name) {
  std::string path;
  while (!name.empty()) {
    const std::string_view part = name.substr(0, name.find('/'));
    if (!part.empty() && part != ".") path.append(part).push_back('/');
    name.remove_prefix(std::min(part.size() + 1, name.size()));
  }
  return path;
}

}  // namespace

StoredNames::Identity StoredNames::identityOf(const Header& header, const os::FileInfo& file) {
  return {file.id.device, file.id.number, file.size, file.modifiedMs, header.modifiedMs, header.mode};
}

const std::string* StoredNames::linkTargetFor(const Header& header, const os::FileInfo& file) const {
  const auto found = file.links > 1 ? targets_.find(identityOf(header, file)) : targets_.end();
  if (found == targets_.end() || found->second.metadata != header.metadata) return nullptr;
  // A link to its own name would be extracted as nothing.
  return normalizedName(found->second.name) == normalizedName(header.name) ? nullptr : &found->second.name;
}

bool StoredNames::contains(const std::string& name) const {
  return seen_.contains(std::hash<std::string>()(normalizedName(name)));
}

bool StoredNames::add(const Header& header, const std::optional<os::FileInfo>& file) {
  std::string path = normalizedName(header.name);
  const bool isRepeated = !seen_.insert(std::hash<std::string>()(path)).second;
  // From here on, a link to this name would get the newer entry's bytes.
  if (const auto replaced = targetsByPath_.extract(path)) targets_.erase(replaced.mapped());
  if (file && file->links > 1 &&
      targets_.emplace(identityOf(header, *file), Target{header.name, header.metadata}).second)
    targetsByPath_.emplace(std::move(path), identityOf(header, *file));
  return isRepeated;
}

}  // namespace zipwright::tar
