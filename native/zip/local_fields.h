#pragma once

// Some writers put an entry's exact time or its owner only in the local header, where Info-ZIP looks for
// them.

#include <unordered_set>

#include "zip/archive.h"

namespace zipwright::zip {

// The extra fields of the entry's local header. Nothing when the header is damaged, which reading the entry
// will report, or when its bytes are remote and have not been fetched.
std::optional<Buffer> readLocalFields(const Archive& archive, const Entry& entry);

// Finds the times that an archive's directory lacks, reading as few local headers as it can.
class LocalTimeFinder {
 public:
  explicit LocalTimeFinder(const Archive& archive) : archive_(archive) {}

  // The local header's extra fields, if they have a time and the directory's record has none.
  std::optional<Buffer> find(const Entry& entry);

 private:
  const Archive& archive_;
  // Lengths of local fields in which no time was found. A writer gives like entries the same fields.
  std::unordered_set<uint64_t> lengthsWithoutTime_;
};

}  // namespace zipwright::zip
