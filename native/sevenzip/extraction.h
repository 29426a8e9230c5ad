#pragma once

#include "jobs/unzip.h"
#include "sevenzip/entry_reader.h"

namespace zipwright::sevenzip {

// Extracts entries, or only verifies them. They are cut into runs that share no block, so each block is
// decoded once, and the runs go on all cores. A run's thread decodes short files into batches, which other
// threads write.
class Extraction {
 public:
  // `entries` has the place in the archive of each of the request's items, in rising order. The items' own
  // contents are not used. With `onlyVerifies`, nor is the directory.
  Extraction(std::shared_ptr<const Archive> archive, DecodingSetup setup, std::vector<size_t> entries,
             jobs::UnzipRequest request, bool onlyVerifies, os::Control& control);
  ~Extraction();

  const DecodingSetup& setup() const { return setup_; }
  // After zip::MissingRange, call it again.
  void run(os::Control& control);
  extract::Report finish(os::Control& control);

 private:
  class Run;
  struct ItemRange {
    size_t first = 0;
    size_t end = 0;
    uint64_t bytes = 0;
    bool hasRepeat = false;
  };

  bool isWanted(size_t item) const { return !session_ || !session_->isSettled(item); }
  void planRuns();

  std::shared_ptr<const Archive> archive_;
  DecodingSetup setup_;
  std::vector<size_t> entries_;
  std::optional<jobs::UnzipSession> session_;
  // These two stand in for the session when nothing is written.
  std::vector<jobs::UnzipItem> verifiedItems_;
  extract::Journal verified_;

  std::vector<ItemRange> parallel_;
  std::deque<ItemRange> inOrder_;
  std::unique_ptr<Run> interrupted_;
};

}  // namespace zipwright::sevenzip
