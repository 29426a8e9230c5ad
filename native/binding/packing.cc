#include "binding/packing.h"

#include <bit>

#include "base/tables.h"

namespace zipwright::binding {

// Seven bits a byte, lowest first. 2 to the 64th, which stands for Infinity, becomes the largest value.
uint64_t Unpacker::count() {
  uint64_t value = 0;
  for (unsigned shift = 0; shift < 63; shift += 7) {
    const uint8_t byte = fields_.u8();
    value |= uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return value;
  }
  fields_.skip(1);
  return std::numeric_limits<uint64_t>::max();
}

void Unpacker::read(int64_t& value) {
  value = static_cast<int64_t>(std::clamp(std::bit_cast<double>(fields_.u64()), -0x1p62, 0x1p62));
}

// Clamped, so that a huge value stays out of range.
void Unpacker::read(int& value) {
  int64_t wide = 0;
  read(wide);
  value = static_cast<int>(std::clamp<int64_t>(wide, INT32_MIN, INT32_MAX));
}

void Unpacker::read(std::string& value) { value = asText(fields_.bytes(count())); }

void Unpacker::read(SharedBytes& value) {
  const uint64_t number = count();
  value = number == 0 ? SharedBytes{fields_.bytes(count()), owner_}
                      : std::get<SharedBytes>(params_->attachments.at(number - 1));
}

std::shared_ptr<void> Unpacker::object(const std::type_info& type) {
  const auto& handle = std::get<Handle>(params_->attachments.at(count() - 1));
  if (*handle.type != type) fail(code::kInvalid, "a job was given another kind of handle");
  if (!handle.object) fail("EBADF", "the archive, file or stream has been closed");
  return handle.object;
}

void Packer::count(uint64_t value) {
  for (; value >= 0x80; value >>= 7) FieldWriter(result_.bytes).u8(value | 0x80);
  FieldWriter(result_.bytes).u8(value);
}

void Packer::signedNumber(double value) { FieldWriter(result_.bytes).u64(std::bit_cast<uint64_t>(value)); }

void Packer::text(std::string_view value) {
  count(value.size());
  result_.bytes.append(asBytes(value));
}

void Packer::nested(Packer& inner) {
  text(asText(inner.result_.bytes.view()));
  inner.result_.bytes.clear();
  reserveOwnMappingIfLarge(result_.bytes, result_.bytes.size());
}

void Packer::attach(std::shared_ptr<void> object, const std::type_info& type, uint64_t heldBytes) {
  // Roughly a codec's memory. Reporting it also gets unclosed files collected sooner.
  constexpr uint64_t kUsualWeight = 256 * kKiB;
  result_.attachments.emplace_back(
      Handle{std::move(object), &type, static_cast<int64_t>(kUsualWeight + heldBytes)});
  count(result_.attachments.size());
}

// Among many lists, copying a short one is cheaper than attaching it.
void Packer::writeList(Buffer& items) {
  if (result_.attachments.size() < 8 || items.size() > kKiB) return write(items);
  count(0);
  text(asText(items.view()));
}

void Packer::write(Buffer& value) {
  result_.attachments.emplace_back(std::move(value));
  count(result_.attachments.size());
}

}  // namespace zipwright::binding
