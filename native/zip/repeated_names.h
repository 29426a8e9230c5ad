#pragma once

#include <vector>

#include "base/bytes.h"

namespace zipwright::zip {

// The names in a central directory of our own making that an earlier record has too, with or without a
// folder's slash. Records that begin before `firstNew` are not reported.
std::vector<std::string_view> repeatedNames(ByteView directory, size_t firstNew);

}  // namespace zipwright::zip
