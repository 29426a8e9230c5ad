#include "zip/encryption_mix.h"

#include <algorithm>

namespace zipwright::zip {

void EncryptionMix::add(const Archive* origin, std::string_view name, bool isEncrypted, bool hasContents) {
  Origin& known = origins_[origin];
  ++count_;
  known.hasEncrypted = known.hasEncrypted || isEncrypted;
  if (isEncrypted || !hasContents || known.plain.count++ > 0) return;
  known.plain.firstName = name;
  known.firstPlainIndex = count_;
}

void EncryptionMix::add(const EntrySpec& spec, std::optional<uint64_t> size) {
  if (spec.type == os::FileType::Directory) return;
  const bool isFile = spec.type == os::FileType::File;
  if (spec.original && spec.copyRaw) {
    const Entry& entry = spec.original->entry();
    add(spec.original->archive.get(), spec.storedName(), entry.has(flag::kEncrypted),
        isFile && entry.size > 0);
  } else {
    add(nullptr, spec.storedName(), spec.encryption != crypto::Encryption::None, isFile && size != 0U);
  }
}

void EncryptionMix::addAllOf(const Archive& archive) {
  for (const Entry& entry : archive.entries())
    add(&archive, entry.name, entry.has(flag::kEncrypted), entry.size > 0);
}

std::optional<EncryptionMix::PlainFiles> EncryptionMix::find() const {
  if (std::none_of(origins_.begin(), origins_.end(),
                   [](const auto& each) { return each.second.hasEncrypted; }))
    return std::nullopt;
  const Origin* first = nullptr;
  uint64_t count = 0;
  for (const auto& [archive, origin] : origins_) {
    if (origin.plain.count == 0 || (archive != nullptr && origin.hasEncrypted)) continue;
    count += origin.plain.count;
    if (first == nullptr || origin.firstPlainIndex < first->firstPlainIndex) first = &origin;
  }
  return first == nullptr ? std::nullopt : std::optional(PlainFiles{first->plain.firstName, count});
}

}  // namespace zipwright::zip
