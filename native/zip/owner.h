#pragma once

// The Unix owner of an entry, in the extra fields of Info-ZIP (proginfo/extrafld.txt) and APPNOTE 4.5.7.

#include <optional>

#include "base/bytes.h"

namespace zipwright::zip {

struct Owner {
  uint64_t uid = 0;
  uint64_t gid = 0;
};

// The older fields hold the owner only in the local header.
std::optional<Owner> ownerIn(ByteView extraFields);
void setOwnerField(Buffer& extraFields, const Owner& owner);

}  // namespace zipwright::zip
