#pragma once

#include "extract/destination.h"
#include "zip/content.h"

namespace zipwright::jobs {

struct UnzipItem {
  extract::Item item;  // its path is the entry's name, not yet checked; its index is set by the job
  os::FileType type = os::FileType::File;
  uint64_t size = 0;
  zip::Content content;
};

// Runs `work`, naming the item and where it comes from in a failure.
template <typename Work>
decltype(auto) namingOnFailure(const UnzipItem& item, Work work) {
  return withContext(zip::originOf(item.content), item.item.path, work);
}

struct UnzipRequest {
  std::string directory;
  extract::Options options;
  zip::Password password;
  std::vector<UnzipItem> items;
};

// Extracts on all threads, with the same result for any number of them. Names, methods, overlaps and the
// password are checked before anything is written. Raises "Unzipped" or "Skipped" (index) for each item.
extract::Report unzip(UnzipRequest request, os::Control& control);

// Reads and verifies the items without writing them. Their paths only name them in errors.
void testItems(const std::vector<UnzipItem>& items, const zip::Password& password, os::Control& control);

}  // namespace zipwright::jobs
