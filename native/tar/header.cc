#include "tar/header.h"

#include <algorithm>
#include <array>

#include "base/error.h"
#include "tar/fields.h"
#include "tar/numbers.h"

namespace zipwright::tar {
namespace {

// The range of a JavaScript Date.
constexpr int64_t kMostSeconds = 8'640'000'000'000;

int64_t toMilliseconds(int64_t seconds) { return std::clamp(seconds, -kMostSeconds, kMostSeconds) * 1000; }

[[noreturn]] void failField(std::string_view label) {
  fail(code::kCorrupt, "a tar header is damaged: its " + std::string(label) + " is not valid");
}

int64_t requireNumber(std::optional<int64_t> value, std::string_view label) {
  if (!value) failField(label);
  return *value;
}

uint64_t requireSize(std::optional<int64_t> value) {
  if (!value || *value < 0) failField(kSize.label);
  return static_cast<uint64_t>(*value);
}

// Seconds, with an optional fraction.
PreciseTime parsePaxTime(std::string_view text) {
  constexpr int64_t kNanosecondsPerMs = 1'000'000;
  const size_t point = std::min(text.find('.'), text.size());
  std::string fraction(text.substr(std::min(point + 1, text.size()), 9));
  fraction.resize(9, '0');
  int64_t milliseconds = toMilliseconds(requireNumber(parseDigits(text.substr(0, point), 10), kTime.label));
  int64_t nanoseconds = requireNumber(parseDigits(fraction, 10), kTime.label);
  if (nanoseconds < 0) failField(kTime.label);
  if (text.starts_with('-') && nanoseconds > 0) {
    milliseconds -= 1000;
    nanoseconds = 1000 * kNanosecondsPerMs - nanoseconds;
  }
  return {milliseconds + nanoseconds / kNanosecondsPerMs,
          static_cast<uint32_t>(nanoseconds % kNanosecondsPerMs)};
}

// An owner that is not a number is taken as unknown, since the entry's contents do not depend on it.
std::optional<uint64_t> ownerId(std::optional<int64_t> value) {
  return value && *value >= 0 ? std::optional(static_cast<uint64_t>(*value)) : std::nullopt;
}

// In the name of an attribute, GNU tar writes "=" and "%" as %XX, and libarchive all that is not plain ASCII.
std::string percentDecoded(std::string_view text) {
  std::string decoded;
  for (size_t at = 0; at < text.size(); ++at) {
    const bool mayBeEscape = text[at] == '%' && at + 2 < text.size() && text[at + 1] != '-';
    const std::optional<int64_t> byte = mayBeEscape ? parseDigits(text.substr(at + 1, 2), 16) : std::nullopt;
    decoded += byte ? static_cast<char>(*byte) : text[at];
    if (byte) at += 2;
  }
  return decoded;
}

std::string base64Decoded(std::string_view text) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string decoded;
  uint32_t bits = 0;
  int count = 0;
  for (const char character : text) {
    const size_t digit = kDigits.find(character);
    if (digit == std::string_view::npos) continue;
    bits = (bits << 6 | static_cast<uint32_t>(digit)) & 0xFFFF;
    count += 6;
    if (count < 8) continue;
    count -= 8;
    decoded += static_cast<char>(bits >> count & 0xFF);
  }
  return decoded;
}

constexpr std::string_view kBase64XattrKey = "LIBARCHIVE.xattr.";
// The keys whose empty value cancels a global record, and leaves the header's own field in force.
constexpr std::array<std::string_view, 6> kWithdrawable = {"path", "linkpath", "size", "mtime", "uid", "gid"};

}  // namespace

std::string textOf(ByteView field) {
  const std::string_view text = asText(field);
  return std::string(text.substr(0, text.find('\0')));
}

bool hasValidChecksum(ByteView block) {
  if (block.size() < kBlockSize) return false;
  // The field itself counts as spaces. Some old programs summed signed bytes.
  int sum = ' ' * static_cast<int>(kChecksum.size);
  int highBytes = 0;
  for (const ByteView part :
       {block.first(kChecksum.offset), block.first(kBlockSize).subspan(kChecksum.offset + kChecksum.size)}) {
    for (const uint8_t byte : part) {
      sum += byte;
      highBytes += byte >> 7;
    }
  }
  const std::optional<int64_t> stored = parseNumber(kChecksum.in(block));
  return stored == sum || stored == sum - 256 * highBytes;
}

Header parseHeader(ByteView block) {
  Header header;
  header.name = textOf(kName.in(block));
  // GNU's magic ends in a space, and it keeps other fields where ustar has the prefix.
  if (textOf(kMagic.in(block)) == "ustar") {
    const std::string prefix = textOf(kPrefix.in(block));
    if (!prefix.empty()) header.name = prefix + '/' + header.name;
  }
  header.linkTarget = textOf(kLinkTarget.in(block));
  header.typeFlag = static_cast<char>(kTypeFlag.in(block)[0]);
  os::UnixMetadata& metadata = header.metadata.emplace();
  metadata.uid = ownerId(parseNumber(kUser.in(block)));
  metadata.gid = ownerId(parseNumber(kGroup.in(block)));
  if (asText(kMagic.in(block)).starts_with("ustar")) {
    metadata.userName = textOf(kUserName.in(block));
    metadata.groupName = textOf(kGroupName.in(block));
  }
  withContext({}, header.name, [&] {
    header.size = requireSize(parseNumber(kSize.in(block)));
    header.modifiedMs = toMilliseconds(requireNumber(parseNumber(kTime.in(block)), kTime.label));
    header.mode = static_cast<uint32_t>(requireNumber(parseNumber(kMode.in(block)), kMode.label) & 07777);
  });
  return header;
}

// Each record is "<length> <key>=<value>\n", and the length counts all of that.
void forEachPaxRecord(ByteView records,
                      const std::function<void(std::string_view, std::string_view)>& visit) {
  for (std::string_view rest = asText(records); !rest.empty() && rest[0] != '\0';) {
    const size_t space = std::min(rest.find(' '), rest.size());
    const auto length = static_cast<uint64_t>(parseDigits(rest.substr(0, space), 10).value_or(0));
    if (length > rest.size() || length < space + 2 || rest[length - 1] != '\n') failField("pax record");
    const std::string_view record = rest.substr(space + 1, length - space - 2);
    const size_t equals = record.find('=');
    if (equals == std::string_view::npos) failField("pax record");
    visit(record.substr(0, equals), record.substr(equals + 1));
    rest.remove_prefix(length);
  }
}

void Overrides::readRecord(std::string_view key, std::string_view value) {
  for (size_t index = 0; index < kWithdrawable.size() && value.empty(); ++index) {
    if (key == kWithdrawable[index]) withdrawn |= 1U << index;
  }
  const auto text = [&] { return value.empty() ? std::nullopt : std::optional<std::string>(value); };
  if (key == "path") {
    name = text();
  } else if (key == "linkpath") {
    linkTarget = text();
  } else if (key == "size") {
    size = value.empty() ? std::nullopt : std::optional(requireSize(parseDigits(value, 10)));
  } else if (key == "mtime") {
    modified = value.empty() ? std::nullopt : std::optional(parsePaxTime(value));
  } else if (key == "uid" || key == "gid") {
    (key == "uid" ? uid : gid) = ownerId(parseDigits(value, 10));
  } else if (key == "uname" || key == "gname") {
    (key == "uname" ? userName : groupName) = value;
  } else if (key.starts_with(kXattrKey)) {
    xattrs[percentDecoded(key.substr(kXattrKey.size()))] = value;
  } else if (key.starts_with(kBase64XattrKey)) {
    xattrs[percentDecoded(key.substr(kBase64XattrKey.size()))] = base64Decoded(value);
  } else if (key == "GNU.sparse.name") {
    sparseName = text();
  } else if (key.starts_with("GNU.sparse.")) {
    if (!sparse) sparse.emplace();
    sparse->readRecord(key.substr(key.rfind('.') + 1), value);
  } else if (key == "SUN.holesdata") {
    hasSolarisHoles = true;
  }
}

size_t Overrides::textSize() const {
  size_t total = 0;
  for (const auto* text : {&name, &linkTarget, &sparseName, &userName, &groupName})
    total += *text ? (*text)->size() : 0;
  for (const auto& [key, value] : xattrs) total += sizeof(os::ExtendedAttribute) + key.size() + value.size();
  return total;
}

void Overrides::readPax(ByteView records) {
  forEachPaxRecord(records, [&](std::string_view key, std::string_view value) { readRecord(key, value); });
}

void Overrides::applyTo(Header& header) const {
  os::UnixMetadata& metadata = header.metadata.value();
  if (name) header.name = *name;
  if (sparseName) header.name = *sparseName;
  if (linkTarget) header.linkTarget = *linkTarget;
  if (size) header.size = *size;
  if (modified) {
    header.modifiedMs = modified->milliseconds;
    metadata.extraNanoseconds = modified->extraNanoseconds;
  }
  if (uid) metadata.uid = uid;
  if (gid) metadata.gid = gid;
  if (userName) metadata.userName = *userName;
  if (groupName) metadata.groupName = *groupName;
  if (xattrs.empty()) return;
  std::erase_if(metadata.xattrs, [&](const auto& earlier) { return xattrs.contains(earlier.name); });
  for (const auto& [key, value] : xattrs) metadata.xattrs.push_back({key, value});
}

void Overrides::applyTo(Header& header, const Overrides& global) const {
  if (withdrawn == 0) {
    global.applyTo(header);
  } else {
    Overrides remaining = global;
    for (size_t index = 0; index < kWithdrawable.size(); ++index) {
      if ((withdrawn >> index & 1) != 0) remaining.readRecord(kWithdrawable[index], {});
    }
    remaining.applyTo(header);
  }
  applyTo(header);
}

}  // namespace zipwright::tar
