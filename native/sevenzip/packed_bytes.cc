#include "sevenzip/packed_bytes.h"

#include <algorithm>

namespace zipwright::sevenzip {
namespace {

class RangeStream final : public Stream {
 public:
  RangeStream(std::shared_ptr<const RandomAccess> bytes, uint64_t start, uint64_t end)
      : bytes_(std::move(bytes)), position_(start), end_(end) {}

  size_t readSome(MutableBytes out) override {
    const auto count = static_cast<size_t>(std::min<uint64_t>(out.size(), end_ - position_));
    if (count > 0) bytes_->readAt(position_, out.first(count));
    position_ += count;
    return count;
  }

 private:
  std::shared_ptr<const RandomAccess> bytes_;
  uint64_t position_;
  uint64_t end_;
};

}  // namespace

void PackedBytes::decryptWith(const AesKey& key, const crypto::AesBlock& iv, uint64_t plainSize) {
  if (plainSize > size_ - size_ % crypto::kAesBlockSize)
    failHeader("describes more encrypted data than there is");
  key_ = key;
  iv_ = iv;
  size_ = plainSize;
}

void PackedBytes::readAt(uint64_t offset, MutableBytes out) const {
  using crypto::Aes;
  constexpr size_t kBlock = crypto::kAesBlockSize;
  checkRange(offset, out.size());
  if (!key_) return file_->readAt(offset_ + offset, out);
  // Each block is chained to the one before, so decrypting starts one early. That one comes out as noise.
  const uint64_t start = (std::max<uint64_t>(offset / kBlock, 1) - 1) * kBlock;
  const uint64_t end = (offset + out.size() + kBlock - 1) / kBlock * kBlock;
  Buffer blocks = file_->readRange(offset_ + start, static_cast<size_t>(end - start));
  Aes(Aes::Mode::Cbc, Aes::Direction::Decrypt, *key_, iv_).apply(blocks.span());
  ByteView plain = blocks.view().subspan(static_cast<size_t>(offset - start));
  transfer(plain, out);
}

std::unique_ptr<Stream> streamOver(std::shared_ptr<const RandomAccess> bytes, uint64_t start, uint64_t end) {
  return std::make_unique<RangeStream>(std::move(bytes), start, end);
}

}  // namespace zipwright::sevenzip
