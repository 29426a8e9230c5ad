#include "zip/stored_bytes.h"

#include <algorithm>

#include "base/ascii.h"
#include "base/little_endian.h"

namespace zipwright::zip {
namespace {

constexpr uint64_t kLargestPrefetch = 2 * kMiB;
constexpr uint64_t kUsualExtraSize = 128;

// Names have no checksum, so the local copy is the only witness. Real writers do differ in the
// separator and in the encoding of what is not ASCII.
bool isSameName(std::string_view local, std::string_view central) {
  if (local == central || local.empty() || (!isAscii(local) && !isAscii(central))) return true;
  const auto plain = [](std::string_view name) {
    std::string text(name);
    std::replace(text.begin(), text.end(), '\\', '/');
    return text;
  };
  return plain(local) == plain(central);
}

}  // namespace

StoredBytes::StoredBytes(const Archive& archive, const Entry& entry)
    : archive_(archive), entry_(entry), remaining_(entry.compressedSize) {
  entry.checkFitsItsSpace();
  const uint64_t wanted = kLocalHeaderSize + entry.name.size() + kUsualExtraSize +
                          (remaining_ <= kLargestPrefetch ? remaining_ : 0);
  prefetched_ = archive.bytes().readRange(
      entry.offset, static_cast<size_t>(std::min(wanted, entry.spaceEnd - entry.offset)));

  // 4.3.7. The sizes and the CRC come from the directory, which has them even when a descriptor was used.
  FieldReader fields(prefetched_.view(), "the local header");
  if (const uint32_t found = fields.u32(); found != signature::kLocalHeader) {
    fail(code::kCorrupt,
         "expected a local header at offset " + std::to_string(entry.offset) + ", found " + hex32(found));
  }
  fields.skip(6);  // version, flags, method
  localDosTime_ = fields.u32();
  fields.skip(12);
  const size_t nameLength = fields.u16();
  const size_t extraLength = fields.u16();
  const size_t headerSize = kLocalHeaderSize + nameLength + extraLength;
  entry.checkFitsItsSpace(headerSize);
  if (headerSize > prefetched_.size()) prefetched_ = archive.bytes().readRange(entry.offset, headerSize);

  const std::string_view localName = asText(prefetched_.view().subspan(kLocalHeaderSize, nameLength));
  if (!isSameName(localName, entry.name)) {
    fail(code::kCorrupt, "the local header names the entry differently: \"" + std::string(localName) + "\"");
  }
  localExtra_ = prefetched_.view().subspan(kLocalHeaderSize + nameLength, extraLength);
  unread_ = prefetched_.span().subspan(headerSize);
  position_ = entry.offset + prefetched_.size();
}

void StoredBytes::decrypt(const Password& password) {
  const crypto::Encryption encryption = entry_.wrapping().encryption;
  if (encryption == crypto::Encryption::None) return;
  const std::string& secret = password.bytesFor(encryption);
  if (secret.empty()) fail(code::kPasswordRequired, "the entry is encrypted, and no password was given");
  Buffer header(crypto::headerSize(encryption));
  const uint64_t overhead = header.size() + crypto::trailerSize(encryption);
  if (remaining_ < overhead) fail(code::kCorrupt, "the entry is too short to hold its encryption header");
  readRaw(header.span());
  remaining_ -= overhead;

  // ZipCrypto checks the time when the writer did not know the CRC yet, though some used the CRC anyway.
  const auto tryWith = [&](uint32_t check) {
    return crypto::beginDecrypting(encryption, secret, static_cast<uint8_t>(check), header.view());
  };
  cipher_ = tryWith(entry_.crc >> 24);
  if (!cipher_ && encryption == crypto::Encryption::ZipCrypto && entry_.has(flag::kDescriptor))
    cipher_ = tryWith(localDosTime_ >> 8);
  if (!cipher_) fail(code::kWrongPassword, "the password is wrong");
}

void StoredBytes::readRaw(MutableBytes out) {
  ByteView ready = unread_;
  unread_ = unread_.subspan(transfer(ready, out));
  if (out.empty()) return;
  archive_.bytes().readAt(position_, out);
  position_ += out.size();
}

void StoredBytes::afterReading(MutableBytes bytes) {
  remaining_ -= bytes.size();
  if (!cipher_) return;
  cipher_->apply(bytes);
  if (remaining_ > 0) return;
  const Buffer expected = std::exchange(cipher_, nullptr)->trailer();
  Buffer found(expected.size());
  readRaw(found.span());
  if (!crypto::sameSecret(expected.view(), found.view())) {
    fail(code::kCorrupt,
         "the authentication code does not match: the encrypted data is damaged or was altered");
  }
}

size_t StoredBytes::read(MutableBytes out) {
  out = out.first(static_cast<size_t>(std::min<uint64_t>(out.size(), remaining_)));
  readRaw(out);
  afterReading(out);
  return out.size();
}

std::optional<ByteView> StoredBytes::takeAll() {
  if (remaining_ > unread_.size()) return std::nullopt;
  const MutableBytes all = unread_.first(static_cast<size_t>(remaining_));
  unread_ = unread_.subspan(all.size());
  afterReading(all);
  return all;
}

}  // namespace zipwright::zip
