#include "zip/entry.h"

#include <algorithm>

#include "base/little_endian.h"
#include "codec/crc32.h"
#include "zip/extra_fields.h"

namespace zipwright::zip {
namespace {

std::optional<std::string_view> unicodeText(ByteView extraFields, uint16_t id, std::string_view plain) {
  const auto field = extra::find(extraFields, id);
  if (!field || field->size() < 5 || field->front() != 1) return std::nullopt;
  if (loadLittle<uint32_t>(field->data() + 1) != codec::crc32(asBytes(plain))) return std::nullopt;
  // An empty field says that the plain text is UTF-8 already.
  return field->size() == 5 ? plain : asText(field->subspan(5));
}

// 4.4.2. 7-Zip on Unix has also marked a mode with bit 15 while naming MS-DOS as the host.
uint32_t unixMode(const HeaderFields& fields) {
  constexpr unsigned kUnix = 3;
  constexpr unsigned kMacOs = 19;
  const unsigned host = fields.madeBy >> 8;
  const bool hasMode = host == kUnix || host == kMacOs || (fields.externalAttributes & 0x8000) != 0;
  return hasMode ? fields.externalAttributes >> 16 : 0;
}

}  // namespace

Wrapping Entry::wrapping() const {
  if (!has(flag::kEncrypted)) return {crypto::Encryption::None, method};
  const auto aes = method == kAesMethod ? extra::find(extra, extra::kAes) : std::nullopt;
  if (!aes || aes->size() < 7) return {crypto::Encryption::ZipCrypto, method};
  FieldReader fields(*aes, "the AES field");
  const uint16_t version = fields.u16();
  fields.skip(2);  // "AE"
  const uint8_t strength = fields.u8();
  if (strength < 1 || strength > 3) return {crypto::Encryption::ZipCrypto, method};
  return {static_cast<crypto::Encryption>(strength), fields.u16(), version != 2};
}

void Entry::checkReadable() const {
  if (has(flag::kEncrypted) && has(flag::kStrongEncryption))
    fail(code::kUnsupported, "PKWARE strong encryption is not supported");
  const uint16_t realMethod = wrapping().method;
  if (realMethod == kAesMethod) fail(code::kCorrupt, "the entry is marked as AES but has no valid AES field");
  methodNumbered(realMethod);
  checkFitsItsSpace();
}

void Entry::checkFitsItsSpace(uint64_t headerSize) const {
  const uint64_t space = spaceEnd > offset ? spaceEnd - offset : 0;
  if (space >= headerSize && space - headerSize >= compressedSize) return;
  fail(code::kCorrupt, "the entry overlaps what follows it: it claims " + std::to_string(compressedSize) +
                           " bytes after its header at offset " + std::to_string(offset) +
                           ", in a space of " + std::to_string(space));
}

std::optional<std::string_view> Entry::unicodeName() const {
  return unicodeText(extra, extra::kUnicodePath, name);
}

std::optional<std::string_view> Entry::unicodeComment() const {
  return unicodeText(extra, extra::kUnicodeComment, comment);
}

bool Entry::hasPosixName() const {
  constexpr uint16_t kOwnerFields[] = {extra::kNewUnixOwner, extra::kUnixOwner, extra::kOldUnix,
                                       extra::kPkwareUnix};
  return std::ranges::any_of(kOwnerFields, [&](uint16_t id) { return extra::find(extra, id).has_value(); });
}

os::FileType Entry::type() const {
  const uint32_t unixType = unixMode(*this) & unix_type::kMask;
  if (unixType == unix_type::kSymlink) return os::FileType::Symlink;
  const bool markedDirectory = unixType == unix_type::kDirectory ||
                               (unixType == 0 && (externalAttributes & os::attribute::kDirectory) != 0);
  return markedDirectory && size == 0 ? os::FileType::Directory : os::FileType::File;
}

uint32_t Entry::permissions() const { return unixMode(*this) & 07777; }

}  // namespace zipwright::zip
