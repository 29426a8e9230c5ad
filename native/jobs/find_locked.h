#pragma once

#include "jobs/unzip.h"

namespace zipwright::jobs {

// The positions of the encrypted items that the password does not open. Other faults are left for whoever
// reads the item. One wrong password in 256 gets past ZipCrypto's header: `isThorough` decodes such entries
// to be sure.
std::vector<uint64_t> findLocked(const std::vector<UnzipItem>& items, const zip::Password& password,
                                 bool isThorough, const os::Control& control);

}  // namespace zipwright::jobs
