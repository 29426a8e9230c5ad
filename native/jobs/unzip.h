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
  bool hasBytesAtHand = true;  // without them, the password cannot be checked beforehand
};

// An item whose bytes the caller has decoded and verified.
struct DecodedItem {
  size_t index = 0;
  ByteView bytes;
};

// Extracts on all threads, with the same result for any number of them, over as many jobs as it takes for the
// items' bytes to arrive. Raises "Unzipped" or "Skipped" (index) for each item.
class UnzipSession {
 public:
  // Checks names, methods, overlaps and the password before anything is written, then makes the folders.
  UnzipSession(UnzipRequest request, os::Control& control);

  size_t size() const { return request_.items.size(); }
  // Give ranges in rising order, so that the later of two items with one name wins.
  // `window` is the items' archive with their bytes in it, if they were not at hand.
  void extract(size_t first, size_t count, const zip::Password& password, os::Control& control,
               const std::shared_ptr<const zip::Archive>& window = nullptr);
  // Takes times and owners that stand only in the local headers of a remote archive. `extract` does it too.
  void readLocalHeaders(size_t first, size_t count, const zip::Archive& window);
  // For an item that the caller decodes and verifies: its next bytes. False when no more are wanted.
  bool write(size_t index, ByteView bytes, bool isLast, os::Control& control) {
    return write(index, bytes, isLast, file_, control);
  }
  // The caller could not decode it. Throws, unless such a failure is forgiven.
  void giveUp(size_t index, const Error& error, os::Control& control);
  extract::Report finish(os::Control& control);

  // For a caller that decodes on several threads. Each thread has its own items, and its own `file`.
  bool isSettled(size_t index) const { return turns_.at(index) == Turn::Settled; }
  // Its name may be that of an earlier item, which must be extracted first.
  bool isRepeat(size_t index) const { return turns_.at(index) == Turn::Repeat; }
  void extractDecoded(std::span<const DecodedItem> items, os::Control& control);
  bool write(size_t index, ByteView bytes, bool isLast, std::optional<extract::Destination::OpenFile>& file,
             os::Control& control);

 private:
  // A repeat's name was seen before, so it has to wait for the first.
  enum class Turn : uint8_t { Any, Repeat, Settled };

  void checkAll(os::Control& control);
  void findBareFolders();
  void makeFolders(os::Control& control);
  bool attempt(const UnzipItem& item, const std::function<bool()>& action);
  void extractItem(const UnzipItem& item, const zip::Content& content, const zip::Password& password,
                   extract::Destination::Workspace& workspace, os::Control& control);
  void settle(size_t index, bool extracted, os::Control& control);

  UnzipRequest request_;
  extract::Journal journal_;
  std::vector<Turn> turns_;
  std::unique_ptr<extract::Destination> destination_;
  std::optional<extract::Destination::OpenFile> file_;
};

// A whole session, for items whose bytes are at hand.
extract::Report unzip(UnzipRequest request, os::Control& control);

// Reads and verifies the items without writing them. Their paths only name them in errors.
extract::Report testItems(std::vector<UnzipItem> items, const zip::Password& password, os::Control& control,
                          bool keepGoing = false);

}  // namespace zipwright::jobs
