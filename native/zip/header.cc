#include "zip/header.h"

#include <algorithm>

#include "base/little_endian.h"
#include "zip/extra_fields.h"
#include "zip/limits.h"

namespace zipwright::zip {
namespace {

// 4.6.10: a growth hint, as long as a local ZIP64 field.
void appendPadding(Buffer& fields) {
  constexpr uint16_t kGrowthHint = 0xA220;
  constexpr uint16_t kItsSignature = 0xA028;
  constexpr uint16_t kZeros = 12;
  Buffer data;
  FieldWriter(data).u16(kItsSignature).u16(kZeros).u32(0).u64(0);
  extra::append(fields, kGrowthHint, data.view());
}

// From the version needed to the time: the run that both headers begin with.
void appendCommon(FieldWriter& out, const HeaderFields& fields, bool zip64) {
  out.u16(std::max<uint16_t>(fields.versionNeeded, zip64 ? 45 : 0))
      .u16(fields.flags)
      .u16(fields.method)
      .u32(fields.dosTime);
}

Buffer withZip64(ByteView values, ByteView otherFields, bool keepsRoom = false) {
  Buffer fields;
  if (!values.empty()) extra::append(fields, extra::kZip64, values);
  if (values.empty() && keepsRoom) appendPadding(fields);
  fields.append(otherFields);
  checkFieldLength("the entry's extra data", fields.size());
  return fields;
}

}  // namespace

Header Header::copyOf(const Entry& entry, ByteView localExtra) {
  return {entry, std::string(entry.name), std::string(entry.comment),
          extra::without(entry.extra, {extra::kZip64}), extra::without(localExtra, {extra::kZip64})};
}

// 4.3.7
void Header::appendLocal(Buffer& out) const {
  checkFieldLength("the entry's name", name.size());
  checkFieldLength("the entry's comment", comment.size());
  const HeaderFields known = has(flag::kDescriptor) ? HeaderFields() : HeaderFields(*this);
  if (!has(flag::kDescriptor) && hasLargeSizes() && !localZip64)
    fail(code::kLimitExceeded, "the entry grew past 4 GiB after its header was written");
  Buffer large;
  if (localZip64) FieldWriter(large).u64(known.size).u64(known.compressedSize);
  const Buffer fields = withZip64(large.view(), localExtra.view(), hasRoomForZip64);
  FieldWriter record(out);
  appendCommon(record.u32(signature::kLocalHeader), *this, localZip64);
  record.u32(known.crc).u32(localZip64 ? kMax32 : known.compressedSize).u32(localZip64 ? kMax32 : known.size);
  record.u16(name.size()).u16(fields.size()).bytes(asBytes(name)).bytes(fields.view());
}

// 4.3.9
void Header::appendDescriptor(Buffer& out) const {
  if (!has(flag::kDescriptor)) return;
  FieldWriter record(out);
  record.u32(signature::kDescriptor).u32(crc);
  if (localZip64 || hasLargeSizes()) {
    record.u64(compressedSize).u64(size);
  } else {
    record.u32(compressedSize).u32(size);
  }
}

// 4.3.12
void Header::appendCentral(Buffer& out, bool forceZip64) const {
  const bool largeOffset = offset >= kMax32;
  const bool zip64 = forceZip64 || hasLargeSizes() || largeOffset;
  Buffer large;
  if (zip64) FieldWriter(large).u64(size).u64(compressedSize);
  if (largeOffset) FieldWriter(large).u64(offset);
  const Buffer fields = withZip64(large.view(), extra.view());
  FieldWriter record(out);
  appendCommon(record.u32(signature::kCentralHeader).u16(madeBy), *this, zip64 || localZip64);
  record.u32(crc).u32(zip64 ? kMax32 : compressedSize).u32(zip64 ? kMax32 : size);
  record.u16(name.size()).u16(fields.size()).u16(comment.size()).u16(0);
  record.u16(internalAttributes).u32(externalAttributes).u32(largeOffset ? kMax32 : offset);
  record.bytes(asBytes(name)).bytes(fields.view()).bytes(asBytes(comment));
}

}  // namespace zipwright::zip
