#pragma once

#include <optional>

#include "base/io.h"
#include "sevenzip/header_writer.h"
#include "sevenzip/keys.h"

namespace zipwright::sevenzip {

// The key of a new archive, with the salt that it was derived from.
struct ArchiveKey {
  // `password` is UTF-16LE.
  explicit ArchiveKey(ByteView password);

  CipherProperties properties;
  AesKey key{};
};

// Takes the compressed bytes of one block after another. It encrypts them if there is a key, and keeps what
// the header must say of each block.
class BlockSink final : public Sink {
 public:
  // `key` may be null.
  BlockSink(Sink& out, const ArchiveKey* key) : out_(out), key_(key) {}

  void write(ByteView bytes) override;
  // `coders` are those that decode what has been written.
  void endBlock(std::vector<WrittenCoder> coders);

  const std::vector<WrittenBlock>& blocks() const { return blocks_; }

 private:
  void encryptWholeBlocks();

  Sink& out_;
  const ArchiveKey* key_;
  std::vector<WrittenBlock> blocks_;
  uint64_t size_ = 0;
  CipherProperties properties_;
  std::optional<crypto::Aes> cipher_;
  Buffer unencrypted_;
};

}  // namespace zipwright::sevenzip
