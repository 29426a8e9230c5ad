#pragma once

#include "zip/content.h"
#include "zip/descriptor_finder.h"
#include "zip/entry_decoder.h"

namespace zipwright::jobs {

// An entry decoded over many jobs, one at a time, as its stored bytes are brought.
class EntryFeed {
 public:
  enum class State : uint8_t { WantsInput, HasMore, Verified };

  // `name` and `path` are for messages.
  EntryFeed(const zip::ArchivedContent& entry, std::string name, zip::Password password);
  EntryFeed(ByteView scannedHeader, std::string name, std::string path, zip::Password password,
            uint64_t maxDictionarySize);

  // `sums` comes with the last bytes.
  void feed(ByteView stored, const std::optional<zip::Sums>& sums);
  // Gives up to `size` bytes. The entry's last byte is kept back until it has been verified.
  State decode(Buffer& out, size_t size, const os::Threads& threads);

 private:
  void startDecoder(const os::Threads& threads);

  std::shared_ptr<const zip::Archive> archive_;
  Buffer header_;
  zip::Entry entry_;  // points into one of those two
  uint32_t localDosTime_;
  zip::EntryDecoder::Sizes sizes_ = zip::EntryDecoder::Sizes::Known;
  std::string name_;
  std::string path_;
  zip::Password password_;
  uint64_t maxDictionarySize_;
  std::optional<zip::EntryDecoder> decoder_;
  Buffer stored_;
  MutableBytes input_;
  bool inputEnded_ = false;
  std::optional<uint8_t> keptBack_;
};

}  // namespace zipwright::jobs
