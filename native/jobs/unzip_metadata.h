#pragma once

// What an extracted item takes from its ZIP entry's extra fields.

#include "jobs/unzip.h"
#include "zip/local_fields.h"
#include "zip/times.h"

namespace zipwright::jobs {

// For a faithful copy: sets the item's owner, if its entry names one, and a mode of 0. `window` has the
// entry's bytes, if its own archive lacks them.
void readOwnerAndMode(UnzipItem& item, const zip::Archive* window = nullptr);

// A remote archive is opened without its local headers, so a time that stands only there is found late.
class LateTimeReader {
 public:
  explicit LateTimeReader(const zip::Archive& window) : finder_(window) {}
  // Leaves alone a time that the caller chose.
  void correct(UnzipItem& item);

 private:
  zip::LocalTimeFinder finder_;
  zip::TimeReader times_;
};

}  // namespace zipwright::jobs
