#include "jobs/find_locked.h"

namespace zipwright::jobs {
namespace {

bool isLocked(const UnzipItem& item, const zip::Password& password, bool isThorough,
              const os::Control& control) {
  const zip::Entry& entry = std::get<zip::ArchivedContent>(item.content).entry();
  try {
    const zip::OpenContent opened = zip::openContent(item.content, password);
    if (!isThorough || entry.wrapping().encryption != crypto::Encryption::ZipCrypto) return false;
    Buffer chunk(64 * kKiB);
    while (opened.source->read(chunk.span()) == chunk.size()) control.checkCancelled();
    return false;
  } catch (const Error& error) {
    if (error.code == code::kAborted) throw;
    return error.code == code::kWrongPassword || error.code == code::kPasswordRequired;
  }
}

}  // namespace

std::vector<uint64_t> findLocked(const std::vector<UnzipItem>& items, const zip::Password& password,
                                 bool isThorough, const os::Control& control) {
  std::vector<uint8_t> flags(items.size());
  os::parallelFor(control.threads(), items.size(), [&](size_t index) {
    control.checkCancelled();
    flags[index] = isLocked(items[index], password, isThorough, control) ? 1 : 0;
  });
  std::vector<uint64_t> positions;
  for (size_t index = 0; index < flags.size(); ++index) {
    if (flags[index] != 0) positions.push_back(index);
  }
  return positions;
}

}  // namespace zipwright::jobs
