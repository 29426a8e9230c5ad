#pragma once

#include "base/bytes.h"

namespace zipwright {

// For a table that grows with an archive's entries, and is to hold `count` items. glibc keeps a freed block
// of up to 32 MiB for the thread that made it, so each of the pool's threads would come to hold every long
// table once. A larger block goes back to the system, and its unused part costs only addresses.
template <typename Table>
void reserveOwnMappingIfLarge(Table& table, size_t count) {
  constexpr size_t kItemSize = sizeof(*table.data());
  if (count >= 2 * kMiB / kItemSize) table.reserve(32 * kMiB / kItemSize + 1);
}

}  // namespace zipwright
