#pragma once

#include "zip/entry_decoder.h"
#include "zip/stored_bytes.h"

namespace zipwright::zip {

// An entry's contents, from bytes that can be read at any time. The checks are made in the read that
// reaches the declared size, before the last bytes are handed over.
class EntryReader final : public Source {
 public:
  EntryReader(std::shared_ptr<const Archive> archive, size_t index, const Password& password,
              os::Threads threads);

  size_t read(MutableBytes out) override;

 private:
  void refill();

  std::shared_ptr<const Archive> archive_;
  StoredBytes stored_;
  EntryDecoder decoder_;
  Buffer chunk_;
  MutableBytes input_;
  bool ended_ = false;
};

}  // namespace zipwright::zip
