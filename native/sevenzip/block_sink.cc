#include "sevenzip/block_sink.h"

#include <algorithm>

#include "sevenzip/format.h"

namespace zipwright::sevenzip {

ArchiveKey::ArchiveKey(ByteView password) {
  constexpr unsigned kRoundsExponent = 19;  // as 7-Zip writes
  crypto::AesBlock salt{};
  crypto::fillRandom(salt);
  properties = {kRoundsExponent, std::string(asText(salt))};
  key = Keys(password).keyFor(properties);
}

void BlockSink::write(ByteView bytes) {
  size_ += bytes.size();
  if (key_ == nullptr) return out_.write(bytes);
  unencrypted_.append(bytes);
  encryptWholeBlocks();
}

void BlockSink::encryptWholeBlocks() {
  if (!cipher_) {
    properties_ = key_->properties;
    crypto::fillRandom(properties_.iv);
    cipher_.emplace(crypto::Aes::Mode::Cbc, crypto::Aes::Direction::Encrypt, key_->key, properties_.iv);
  }
  const MutableBytes whole =
      unencrypted_.span().first(unencrypted_.size() - unencrypted_.size() % crypto::kAesBlockSize);
  if (whole.empty()) return;
  cipher_->apply(whole);
  out_.write(whole);
  unencrypted_.dropFront(whole.size());
}

void BlockSink::endBlock(std::vector<WrittenCoder> coders) {
  size_t padding = 0;
  if (key_ != nullptr) {
    padding = (crypto::kAesBlockSize - unencrypted_.size()) % crypto::kAesBlockSize;
    std::ranges::fill(unencrypted_.extend(padding), 0);
    encryptWholeBlocks();
    cipher_.reset();
    coders.insert(coders.begin(), {method::kAes, std::string(asText(properties_.encode().view())), size_});
  }
  blocks_.push_back({std::exchange(size_, 0) + padding, std::move(coders)});
}

}  // namespace zipwright::sevenzip
