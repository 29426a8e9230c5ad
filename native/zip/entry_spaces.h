#pragma once

#include "zip/central_directory.h"

namespace zipwright::zip {

// Entries that share bytes are how a small archive expands without bound, so each gets its own space.
// A record that only repeats another is dropped.
void assignSpaces(const RandomAccess& file, CentralDirectory& directory);

}  // namespace zipwright::zip
