#include "os/huge_pages.h"

#include <sys/mman.h>

namespace zipwright::os {

void preferHugePages([[maybe_unused]] MutableBytes block) {
#ifdef MADV_HUGEPAGE
  constexpr size_t kHugePageSize = 2 * kMiB;
  void* start = block.data();
  size_t size = block.size();
  if (std::align(kHugePageSize, kHugePageSize, start, size) == nullptr) return;
  // A refusal only leaves the pages small.
  madvise(start, size - size % kHugePageSize, MADV_HUGEPAGE);
#endif
}

}  // namespace zipwright::os
