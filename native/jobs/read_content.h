#pragma once

#include "jobs/unzip.h"

namespace zipwright::jobs {

// An entry's plain bytes, read over one job or many.
class ContentReader {
 public:
  ContentReader(UnzipItem item, const zip::Password& password, const os::Threads& threads);

  // Shorter than `size` only at the end.
  Buffer readChunk(size_t size);
  Buffer readAll(os::Control& control);

 private:
  UnzipItem item_;
  std::shared_ptr<Source> source_;
};

// The contents of the unencrypted entries from `first` to before `end`. They stop
// short at one that fails.
std::vector<Buffer> readNeighbours(const std::shared_ptr<const zip::Archive>& archive, size_t first,
                                   size_t end);

// An archived entry's bytes, decrypted but still compressed. They are verified first.
Buffer readCompressed(const UnzipItem& item, const zip::Password& password, os::Control& control);

// Checks a raw deflate stream, and finds its size and CRC.
zip::DeflatedContent measureDeflated(const SharedBytes& bytes, const os::Control& control);

}  // namespace zipwright::jobs
