#pragma once

#include "codec/codec.h"
#include "sevenzip/fetched_ranges.h"
#include "sevenzip/header.h"
#include "sevenzip/keys.h"
#include "sevenzip/stream.h"

namespace zipwright::sevenzip {

using KeysByBlock = std::map<uint64_t, std::shared_ptr<Keys>>;

// What decoding needs besides the header.
struct DecodingSetup {
  // Null without a password.
  Keys* keysFor(size_t block) const;

  std::shared_ptr<const RandomAccess> file;
  std::shared_ptr<FetchedRanges>
      fetched;  // `file` again, for a remote archive that is read a range at a time
  std::shared_ptr<Keys> keys;
  std::shared_ptr<const KeysByBlock> blockKeys;  // in place of `keys`
  os::Threads threads;
  uint64_t maxDictionarySize = codec::kDefaultMaxDictionarySize;
  uint64_t maxReadAhead = 1024 * kMiB;  // of a block, decoded before its turn
};

// The contents of one block, verified as they are read. The header must outlive it. After zip::MissingRange
// a call may be made again. Once the data has proved faulty, every call throws the same error.
class BlockDecoder {
 public:
  BlockDecoder(const Streams& streams, size_t block, const DecodingSetup& setup);

  // Whether the substream lies ahead, so that `read` may be given it.
  bool canReach(const Substream& substream) const;
  uint64_t position() const { return position_; }
  // Whether enough has been decoded to show that the password, if there is one, is right.
  bool hasProvenKey() const;

  // Appends some of the substream's next bytes, at most `most`. What lies before the substream is decoded
  // and dropped first, a part in each call. True once all of it has been given and verified.
  bool read(const Substream& substream, Buffer& out, size_t most);

 private:
  ByteView decode(Buffer& out, uint64_t most);
  bool hasCheckedBlock();
  void checkCrc(const char* what, uint32_t expected, uint32_t found) const;
  Error blamingPassword(Error error) const;

  const Streams& streams_;
  size_t index_;
  const Block& block_;
  std::shared_ptr<const RandomAccess> file_;
  std::unique_ptr<Stream> contents_;
  bool isCompressed_ = false;
  bool isKeyProven_ = false;
  std::optional<Error> failure_;
  uint64_t position_ = 0;
  uint32_t substreamCrc_ = 0;
  uint32_t blockCrc_ = 0;
  Buffer scratch_;

  // How far the check of the packed streams has come.
  size_t packedChecked_ = 0;
  uint64_t packedPosition_ = 0;
  uint32_t packedCrc_ = 0;
};

}  // namespace zipwright::sevenzip
