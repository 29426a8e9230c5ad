#include "sfx/settings.h"

#include <algorithm>

#include "base/little_endian.h"
#include "codec/crc32.h"

namespace zipwright::sfx {
namespace {

constexpr std::string_view kMagic = "ZWSFXCFG";
constexpr uint32_t kVersion = 1;
constexpr size_t kCheckedTrailerSize = 8;  // the length and the version
constexpr size_t kTrailerSize = kCheckedTrailerSize + 4 + kMagic.size();
constexpr size_t kLargestFields = kMiB;

uint64_t startOf(const zip::Archive& archive) {
  uint64_t start = archive.directoryStart();
  for (const zip::Entry& entry : archive.entries()) start = std::min(start, entry.offset);
  return start;
}

Buffer readFields(const RandomAccess& file, uint64_t end) {
  const Buffer bytes = end < kTrailerSize ? Buffer() : file.readRange(end - kTrailerSize, kTrailerSize);
  if (!asText(bytes.view()).ends_with(kMagic)) fail(code::kCorrupt, "the settings block is missing");
  FieldReader trailer(bytes.view(), "the settings block");
  const size_t length = trailer.u32();
  const uint32_t version = trailer.u32();
  if (length > std::min<uint64_t>(kLargestFields, end - kTrailerSize))
    fail(code::kCorrupt, "the settings block is damaged: it claims " + std::to_string(length) + " bytes");
  Buffer fields = file.readRange(end - kTrailerSize - length, length + kCheckedTrailerSize);
  if (codec::crc32(fields.view()) != trailer.u32())
    fail(code::kCorrupt, "the settings block is damaged: its checksum does not match");
  if (version != kVersion) {
    fail(code::kUnsupported, "the settings block has version " + std::to_string(version) +
                                 ", and this program reads version " + std::to_string(kVersion));
  }
  fields.resize(length);
  return fields;
}

}  // namespace

Settings::Settings(const zip::Archive& archive) {
  const Buffer bytes = readFields(archive.bytes(), startOf(archive));
  for (FieldReader fields(bytes.view(), "the settings block"); fields.remaining() > 0;) {
    const std::string name(asText(fields.bytes(fields.u32())));
    values_[name] = asText(fields.bytes(fields.u32()));
  }
}

std::string Settings::text(const std::string& name, std::string_view fallback) const {
  const auto found = values_.find(name);
  return found == values_.end() || found->second.empty() ? std::string(fallback) : found->second;
}

}  // namespace zipwright::sfx
