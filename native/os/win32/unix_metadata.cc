// Windows has no Unix owners or extended attributes: there are none to read, and none can be set.

#include "os/unix_metadata.h"

#include "base/error.h"
#include "os/directory.h"
#include "os/win32/relative.h"

namespace zipwright::os {

std::vector<ExtendedAttribute> readExtendedAttributes(const std::string& /*path*/, bool /*followsLink*/) {
  return {};
}

std::optional<std::string> lookUpAccountName(AccountKind /*kind*/, uint64_t /*id*/) { return std::nullopt; }

std::optional<uint64_t> lookUpAccountId(AccountKind /*kind*/, const std::string& /*name*/) {
  return std::nullopt;
}

void File::setOwner(std::optional<uint64_t> /*uid*/, std::optional<uint64_t> /*gid*/) {
  throw Error("ENOTSUP", "cannot set the owner: Windows has no Unix owners", path_);
}

void File::setExtendedAttribute(const std::string& /*name*/, std::string_view /*value*/) {
  throw Error("ENOTSUP", "cannot set the extended attribute: Windows has no Unix attributes", path_);
}

File Directory::openForMetadata(const std::string& name, FileType /*type*/) const {
  Handle child;
  if (const DWORD number = openRelative(child, handle_, name, FILE_READ_ATTRIBUTES | FILE_WRITE_ATTRIBUTES))
    failCall("open the file", pathOf(name), number);
  return {std::move(child), pathOf(name)};
}

}  // namespace zipwright::os
