#include "zip/extra_fields.h"

#include <algorithm>

#include "base/little_endian.h"

namespace zipwright::zip::extra {
namespace {

template <typename Visit>
void forEachField(ByteView fields, Visit visit) {
  FieldReader reader(fields, "an extra field");
  while (reader.remaining() >= 4) {
    const uint16_t id = reader.u16();
    const uint16_t length = reader.u16();
    if (length > reader.remaining()) return;
    visit(id, reader.bytes(length));
  }
}

}  // namespace

std::optional<ByteView> find(ByteView fields, uint16_t id) {
  std::optional<ByteView> found;
  forEachField(fields, [&](uint16_t candidate, ByteView data) {
    if (candidate == id && !found) found = data;
  });
  return found;
}

Buffer without(ByteView fields, std::initializer_list<uint16_t> ids) {
  Buffer kept;
  forEachField(fields, [&](uint16_t id, ByteView data) {
    if (std::find(ids.begin(), ids.end(), id) == ids.end()) append(kept, id, data);
  });
  return kept;
}

void append(Buffer& fields, uint16_t id, ByteView data) {
  FieldWriter(fields).u16(id).u16(data.size()).bytes(data);
}

}  // namespace zipwright::zip::extra
