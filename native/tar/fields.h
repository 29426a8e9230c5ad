#pragma once

// Where a ustar header keeps its fields (POSIX.1, "pax", ustar Interchange Format).

#include "base/bytes.h"

namespace zipwright::tar {

struct Field {
  size_t offset;
  size_t size;
  const char* label;

  ByteView in(ByteView block) const { return block.subspan(offset, size); }
  MutableBytes toFill(MutableBytes block) const { return block.subspan(offset, size); }
};

constexpr Field kName = {0, 100, "name"};
constexpr Field kMode = {100, 8, "mode"};
constexpr Field kUser = {108, 8, "user"};
constexpr Field kGroup = {116, 8, "group"};
constexpr Field kSize = {124, 12, "size"};
constexpr Field kTime = {136, 12, "time"};
constexpr Field kChecksum = {148, 8, "checksum"};
constexpr Field kTypeFlag = {156, 1, "type"};
constexpr Field kLinkTarget = {157, 100, "link"};
constexpr Field kMagic = {257, 6, "magic"};
constexpr Field kVersion = {263, 2, "version"};
constexpr Field kUserName = {265, 32, "user name"};
constexpr Field kGroupName = {297, 32, "group name"};
constexpr Field kDeviceMajor = {329, 8, "device"};
constexpr Field kDeviceMinor = {337, 8, "device"};
constexpr Field kPrefix = {345, 155, "prefix"};

// The start of the pax key of an extended attribute, as star, GNU tar and libarchive write it.
constexpr std::string_view kXattrKey = "SCHILY.xattr.";

namespace type {
constexpr char kFile = '0';
constexpr char kHardLink = '1';
constexpr char kSymlink = '2';
constexpr char kDirectory = '5';
constexpr char kPax = 'x';
}  // namespace type

}  // namespace zipwright::tar
