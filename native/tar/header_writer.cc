#include "tar/header_writer.h"

#include <algorithm>
#include <numeric>

#include "base/error.h"
#include "base/utf8.h"
#include "tar/fields.h"
#include "tar/reader.h"

namespace zipwright::tar {
namespace {

// Eleven octal digits: 8 GiB less one byte, or a time in the year 2242.
constexpr int64_t kLargestOctal = (int64_t{1} << 33) - 1;

// Seven octal digits.
constexpr uint64_t kLargestOctalId = (uint64_t{1} << 21) - 1;

// A program that knows no pax extracts the records as a file of this name.
constexpr std::string_view kPaxName = "PaxHeader";

struct Ustar {
  std::string_view prefix;
  std::string_view name;
  std::string_view linkTarget;
  uint64_t size;
  uint64_t seconds;
  uint32_t mode;
  char typeFlag;
  uint64_t uid = 0;
  uint64_t gid = 0;
  std::string_view userName;
  std::string_view groupName;
};

// Text that does not fit the field is cut short.
void putText(MutableBytes field, std::string_view text) {
  std::copy_n(text.begin(), std::min(text.size(), field.size()), field.begin());
}

void putOctal(MutableBytes field, uint64_t value) {
  field.back() = 0;
  for (size_t i = field.size() - 1; i-- > 0; value /= 8) field[i] = static_cast<uint8_t>('0' + value % 8);
}

// GNU's form, which lets a reader that ignores pax records still find the next header.
void putBase256(MutableBytes field, uint64_t value) {
  for (size_t i = field.size(); i-- > 0; value /= 256) field[i] = static_cast<uint8_t>(value);
  field.front() = 0x80;
}

void appendUstar(const Ustar& fields, Buffer& out) {
  const MutableBytes block = out.extend(kBlockSize);
  std::fill(block.begin(), block.end(), 0);
  putText(kName.toFill(block), fields.name);
  putText(kPrefix.toFill(block), fields.prefix);
  putText(kLinkTarget.toFill(block), fields.linkTarget);
  putText(kTypeFlag.toFill(block), {&fields.typeFlag, 1});
  putText(kMagic.toFill(block), "ustar");
  putText(kVersion.toFill(block), "00");
  putOctal(kMode.toFill(block), fields.mode & 07777U);
  putOctal(kTime.toFill(block), fields.seconds);
  (fields.size > kLargestOctal ? putBase256 : putOctal)(kSize.toFill(block), fields.size);
  (fields.uid > kLargestOctalId ? putBase256 : putOctal)(kUser.toFill(block), fields.uid);
  (fields.gid > kLargestOctalId ? putBase256 : putOctal)(kGroup.toFill(block), fields.gid);
  putText(kUserName.toFill(block), fields.userName);
  putText(kGroupName.toFill(block), fields.groupName);
  for (const Field& unused : {kDeviceMajor, kDeviceMinor}) putOctal(unused.toFill(block), 0);
  putChecksum(block);
}

// Shares a name between ustar's two fields, at a slash that leaves something on both sides.
bool placeName(std::string_view name, Ustar& fields) {
  if (name.size() <= kName.size) {
    fields.name = name;
    return true;
  }
  const size_t slash = name.rfind('/', std::min(kPrefix.size, name.size() - 2));
  if (slash == std::string_view::npos || slash == 0 || name.size() - slash - 1 > kName.size) return false;
  fields.prefix = name.substr(0, slash);
  fields.name = name.substr(slash + 1);
  return true;
}

// What stands in the ustar header for a name that is too long. A slash at its end would make it a folder.
std::string_view shortened(std::string_view name) {
  return name.substr(0, name.find_last_not_of('/', kName.size - 1) + 1);
}

// Only a pax record says that text is UTF-8. Other bytes are best left in the ustar field, which claims
// nothing.
bool isUnicode(std::string_view text) { return !isAscii(text) && isUtf8(text); }

// Puts the owner in the ustar header, and gives the pax records for what does not fit there.
std::string placeOwner(const os::UnixMetadata& metadata, Ustar& fields) {
  std::string records;
  const auto placeId = [&](const char* key, uint64_t id) {
    if (id > kLargestOctalId) records += paxRecord(key, std::to_string(id));
    return id;
  };
  // A name that was cut short could be another account's.
  const auto placeAccount = [&](const char* key, std::string_view name) {
    const bool fits = name.size() < kUserName.size;
    if (!fits || isUnicode(name)) records += paxRecord(key, name);
    return fits ? name : std::string_view();
  };
  fields.uid = placeId("uid", metadata.uid.value_or(0));
  fields.gid = placeId("gid", metadata.gid.value_or(0));
  fields.userName = placeAccount("uname", metadata.userName);
  fields.groupName = placeAccount("gname", metadata.groupName);
  return records;
}

// A key ends at the first "=", so that character is escaped as GNU tar does it.
std::string xattrRecord(const os::ExtendedAttribute& attribute) {
  std::string key(kXattrKey);
  for (const char character : attribute.name) {
    if (character == '=' || character == '%') {
      key += character == '=' ? "%3D" : "%25";
    } else {
      key += character;
    }
  }
  return paxRecord(key, attribute.value);
}

// `nanoseconds` counts up from `seconds`, but the fraction of a negative decimal number counts down.
std::string paxTime(int64_t seconds, int64_t nanoseconds) {
  constexpr int64_t kOneSecond = 1'000'000'000;
  if (nanoseconds == 0) return std::to_string(seconds);
  const std::string whole = seconds < 0 ? '-' + std::to_string(-(seconds + 1)) : std::to_string(seconds);
  const int64_t fraction = seconds < 0 ? kOneSecond - nanoseconds : nanoseconds;
  return whole + '.' + std::to_string(kOneSecond + fraction).substr(1);
}

}  // namespace

ByteView paddingAfter(uint64_t size) {
  static constexpr std::array<uint8_t, kBlockSize> kZeros{};
  return ByteView(kZeros).first((kBlockSize - size % kBlockSize) % kBlockSize);
}

// "<length> <key>=<value>\n", where the length counts its own digits too.
std::string paxRecord(std::string_view key, std::string_view value) {
  const std::string rest = std::string(" ").append(key).append("=").append(value).append("\n");
  size_t length = rest.size();
  while (length != rest.size() + std::to_string(length).size()) ++length;
  return std::to_string(length) + rest;
}

void putChecksum(MutableBytes block) {
  // The checksum is taken with its own field full of spaces. The last of those stays.
  const MutableBytes checksum = kChecksum.toFill(block);
  std::fill(checksum.begin(), checksum.end(), ' ');
  putOctal(checksum.first(checksum.size() - 1), std::accumulate(block.begin(), block.end(), 0U));
}

void appendPaxHeader(std::string_view records, uint64_t seconds, Buffer& out) {
  appendUstar({{}, kPaxName, {}, records.size(), seconds, 0644, type::kPax}, out);
  out.append(asBytes(records));
  out.append(paddingAfter(records.size()));
}

void appendHeader(const Header& header, Buffer& out) {
  const int64_t seconds = header.modifiedMs / 1000 - (header.modifiedMs % 1000 < 0 ? 1 : 0);
  Ustar fields{.name = shortened(header.name),
               .linkTarget = header.linkTarget,
               .size = header.size,
               .seconds = static_cast<uint64_t>(std::clamp<int64_t>(seconds, 0, kLargestOctal)),
               .mode = header.mode,
               .typeFlag = header.typeFlag};
  std::string records;
  if (isUnicode(header.name) || !placeName(header.name, fields)) records += paxRecord("path", header.name);
  if (isUnicode(header.linkTarget) || header.linkTarget.size() > kLinkTarget.size)
    records += paxRecord("linkpath", header.linkTarget);
  if (header.metadata) records += placeOwner(*header.metadata, fields);
  if (!isUtf8(records)) records.insert(0, paxRecord("hdrcharset", "BINARY"));
  if (header.size > kLargestOctal) records += paxRecord("size", std::to_string(header.size));
  const auto extra = header.metadata ? header.metadata->extraNanoseconds : std::nullopt;
  const int64_t nanoseconds = extra ? (header.modifiedMs - seconds * 1000) * 1'000'000 + *extra : 0;
  if (seconds < 0 || seconds > kLargestOctal || nanoseconds > 0)
    records += paxRecord("mtime", paxTime(seconds, nanoseconds));
  if (header.metadata) {
    for (const os::ExtendedAttribute& attribute : header.metadata->xattrs) records += xattrRecord(attribute);
  }
  if (records.size() > kMaxExtensionSize) {
    fail(code::kLimitExceeded, "the entry's names and attributes take " + std::to_string(records.size()) +
                                   " bytes, and readers allow " + std::to_string(kMaxExtensionSize));
  }
  if (!records.empty()) appendPaxHeader(records, fields.seconds, out);
  appendUstar(fields, out);
}

}  // namespace zipwright::tar
