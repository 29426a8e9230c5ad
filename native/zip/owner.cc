#include "zip/owner.h"

#include "base/little_endian.h"
#include "zip/extra_fields.h"

namespace zipwright::zip {
namespace {

constexpr uint8_t kOwnerFieldVersion = 1;

// A length, then that many bytes of a number.
std::optional<uint64_t> takeOwnerId(ByteView& field) {
  if (field.empty() || field[0] == 0 || field[0] > 8 || field[0] >= field.size()) return std::nullopt;
  uint64_t id = 0;
  for (size_t at = field[0]; at > 0; --at) id = id << 8 | field[at];
  field = field.subspan(size_t{field[0]} + 1);
  return id;
}

}  // namespace

std::optional<Owner> ownerIn(ByteView extraFields) {
  if (const auto field = extra::find(extraFields, extra::kNewUnixOwner);
      field && !field->empty() && field->front() == kOwnerFieldVersion) {
    ByteView rest = field->subspan(1);
    const auto uid = takeOwnerId(rest);
    const auto gid = takeOwnerId(rest);
    if (uid && gid) return Owner{*uid, *gid};
  }
  for (const uint16_t id : {extra::kUnixOwner, extra::kOldUnix, extra::kPkwareUnix}) {
    // The last two begin with two times.
    const size_t start = id == extra::kUnixOwner ? 0 : 8;
    const auto field = extra::find(extraFields, id);
    if (field && field->size() >= start + 4)
      return Owner{loadLittle<uint16_t>(field->data() + start),
                   loadLittle<uint16_t>(field->data() + start + 2)};
  }
  return std::nullopt;
}

void setOwnerField(Buffer& extraFields, const Owner& owner) {
  extraFields = extra::without(extraFields.view(), {extra::kNewUnixOwner, extra::kUnixOwner});
  Buffer data;
  FieldWriter(data).u8(kOwnerFieldVersion).u8(4).u32(owner.uid).u8(4).u32(owner.gid);
  extra::append(extraFields, extra::kNewUnixOwner, data.view());
}

}  // namespace zipwright::zip
