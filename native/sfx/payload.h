#pragma once

// The archive that follows the stub, as items to extract.

#include "jobs/unzip.h"

namespace zipwright::sfx {

// Their paths have been through safePath.
std::vector<jobs::UnzipItem> itemsOf(const std::shared_ptr<const zip::Archive>& archive);

bool needsPassword(const std::vector<jobs::UnzipItem>& items);
// Nothing when it is wrong.
std::optional<zip::Password> tryPassword(const std::vector<jobs::UnzipItem>& items, const std::string& typed);

// Makes the regular file `name` executable and returns its path. Anything else is ENOENT.
std::string markProgram(std::vector<jobs::UnzipItem>& items, std::string name);

}  // namespace zipwright::sfx
