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

// Extracts on all threads, with the same result for any number of them, over as many jobs as it takes for the
// items' bytes to arrive. Raises "Unzipped" or "Skipped" (index) for each item.
class UnzipSession {
 public:
  // Checks names, methods, overlaps and the password before anything is written, then makes the folders.
  UnzipSession(UnzipRequest request, os::Control& control);

  size_t size() const { return request_.items.size(); }
  // Give ranges in rising order, so that the later of two items with one name wins.
  void extract(size_t first, size_t count, os::Control& control);
  extract::Report finish(os::Control& control);

 private:
  void extractItem(const UnzipItem& item, extract::Destination::Workspace& workspace, os::Control& control);

  UnzipRequest request_;
  extract::Destination destination_;
  std::vector<bool> isRepeat_;  // its name was seen before, so it has to wait for the first
};

// A whole session, for items whose bytes are at hand.
extract::Report unzip(UnzipRequest request, os::Control& control);

// Reads and verifies the items without writing them. Their paths only name them in errors.
void testItems(const std::vector<UnzipItem>& items, const zip::Password& password, os::Control& control);

}  // namespace zipwright::jobs
