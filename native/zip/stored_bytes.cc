#include "zip/stored_bytes.h"

#include <algorithm>

#include "zip/local_header.h"

namespace zipwright::zip {
namespace {

constexpr uint64_t kLargestPrefetch = 2 * kMiB;
constexpr uint64_t kUsualExtraSize = 128;

}  // namespace

StoredBytes::StoredBytes(const Archive& archive, const Entry& entry)
    : archive_(archive), entry_(entry), remaining_(entry.compressedSize) {
  entry.checkFitsItsSpace();
  const uint64_t wanted = kLocalHeaderSize + entry.name.size() + kUsualExtraSize +
                          (remaining_ <= kLargestPrefetch ? remaining_ : 0);
  prefetched_ = archive.bytes().readRange(
      entry.offset, static_cast<size_t>(std::min(wanted, entry.spaceEnd - entry.offset)));

  const size_t headerSize = localHeaderLength(prefetched_.view(), entry.offset);
  entry.checkFitsItsSpace(headerSize);
  if (headerSize > prefetched_.size()) prefetched_ = archive.bytes().readRange(entry.offset, headerSize);

  // The sizes and the CRC come from the directory, which has them even when a descriptor was used.
  const Entry local = parseLocalHeader(prefetched_.view(), entry.offset);
  if (!local.name.empty() && !isSameName(local.name, entry.name))
    fail(code::kCorrupt, "the local header names the entry differently: \"" + std::string(local.name) + "\"");
  localDosTime_ = local.dosTime;
  localExtra_ = local.extra;
  unread_ = prefetched_.span().subspan(headerSize);
  position_ = entry.offset + prefetched_.size();
}

void StoredBytes::decrypt(const Password& password) {
  const crypto::Encryption encryption = entry_.wrapping().encryption;
  if (encryption == crypto::Encryption::None) return;
  Buffer header(crypto::headerSize(encryption));
  const uint64_t overhead = header.size() + crypto::trailerSize(encryption);
  if (remaining_ < overhead) failTooShortForEncryption();
  readRaw(header.span());
  remaining_ -= overhead;
  cipher_ = unlockEntry(entry_, localDosTime_, password, header.view());
}

void StoredBytes::readRaw(MutableBytes out) {
  ByteView ready = unread_;
  unread_ = unread_.subspan(transfer(ready, out));
  if (out.empty()) return;
  archive_.bytes().readAt(position_, out);
  position_ += out.size();
}

size_t StoredBytes::read(MutableBytes out) {
  out = out.first(static_cast<size_t>(std::min<uint64_t>(out.size(), remaining_)));
  readRaw(out);
  remaining_ -= out.size();
  if (cipher_) cipher_->apply(out);
  if (cipher_ && remaining_ == 0) {
    Buffer trailer(crypto::trailerSize(entry_.wrapping().encryption));
    readRaw(trailer.span());
    checkAuthenticationCode(*std::exchange(cipher_, nullptr), trailer.view());
  }
  return out.size();
}

MutableBytes StoredBytes::takePrefetched() {
  const auto count = static_cast<size_t>(std::min<uint64_t>(unread_.size(), remaining_));
  remaining_ -= count;
  return std::exchange(unread_, {}).first(count);
}

}  // namespace zipwright::zip
