#include "tar/stored_names.h"

#include <algorithm>

namespace zipwright::tar {
namespace {

// Equal for names that are extracted to the same place, such as "a//b/" and "./a/b".
std::string placeOf(std::string_view name) {
  std::string place;
  while (!name.empty()) {
    const std::string_view part = name.substr(0, name.find('/'));
    if (!part.empty() && part != ".") place.append(part).push_back('/');
    name.remove_prefix(std::min(part.size() + 1, name.size()));
  }
  return place;
}

}  // namespace

StoredNames::Identity StoredNames::identityOf(const Header& header, const os::FileInfo& file) {
  return {file.id.device, file.id.number, file.size, file.modifiedMs, header.modifiedMs, header.mode};
}

const std::string* StoredNames::linkTargetFor(const Header& header, const os::FileInfo& file) const {
  const auto found = file.links > 1 ? targets_.find(identityOf(header, file)) : targets_.end();
  // A link to its own name would be extracted as nothing.
  return found == targets_.end() || placeOf(found->second) == placeOf(header.name) ? nullptr : &found->second;
}

bool StoredNames::add(const Header& header, const std::optional<os::FileInfo>& file) {
  std::string place = placeOf(header.name);
  const bool isRepeated = !seen_.insert(std::hash<std::string>()(place)).second;
  // From here on, a link to this name would get the newer entry's bytes.
  if (const auto replaced = targetsByPlace_.extract(place)) targets_.erase(replaced.mapped());
  if (file && file->links > 1 && targets_.emplace(identityOf(header, *file), header.name).second)
    targetsByPlace_.emplace(std::move(place), identityOf(header, *file));
  return isRepeated;
}

}  // namespace zipwright::tar
