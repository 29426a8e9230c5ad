#pragma once

#include <optional>

#include "base/io.h"
#include "sevenzip/header.h"
#include "sevenzip/keys.h"
#include "sevenzip/stream.h"

namespace zipwright::sevenzip {

// One packed stream, read by position. CBC can be decrypted from anywhere, so that is done here too.
class PackedBytes final : public RandomAccess {
 public:
  PackedBytes(std::shared_ptr<const RandomAccess> file, const PackedStream& stream)
      : file_(std::move(file)), offset_(stream.offset), size_(stream.size) {}

  // `plainSize` leaves out the padding.
  void decryptWith(const AesKey& key, const crypto::AesBlock& iv, uint64_t plainSize);

  uint64_t size() const override { return size_; }
  void readAt(uint64_t offset, MutableBytes out) const override;

 private:
  std::shared_ptr<const RandomAccess> file_;
  uint64_t offset_;
  uint64_t size_;
  std::optional<AesKey> key_;
  crypto::AesBlock iv_{};
};

// The bytes from `start` up to `end`, in order.
std::unique_ptr<Stream> streamOver(std::shared_ptr<const RandomAccess> bytes, uint64_t start, uint64_t end);

}  // namespace zipwright::sevenzip
