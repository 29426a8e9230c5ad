#pragma once

#include "sevenzip/archive.h"

namespace zipwright::sevenzip {

// Reads one entry after another. It keeps its place in a block, so entries that are read in order cost one
// pass over it. Use it from one thread at a time.
class EntryReader {
 public:
  EntryReader(std::shared_ptr<const Archive> archive, DecodingSetup setup)
      : archive_(std::move(archive)), setup_(std::move(setup)) {}

  const DecodingSetup& setup() const { return setup_; }

  // Failures will name the entry `name`.
  void begin(size_t entry, std::string name = {});
  // Appends the entry's next bytes, until `out` has `size` or a step's worth has been decoded. True once the
  // entry is complete and verified. After zip::MissingRange, call it again.
  bool read(Buffer& out, size_t size);
  // Whether what has been read shows that the password is right.
  bool hasProvenKey() const { return decoder_ && decoder_->hasProvenKey(); }

 private:
  bool decode(Buffer& out, size_t size);

  std::shared_ptr<const Archive> archive_;
  DecodingSetup setup_;
  std::string name_;
  const Substream* contents_ = nullptr;
  std::unique_ptr<BlockDecoder> decoder_;
};

}  // namespace zipwright::sevenzip
