#include "zip/passed_entries.h"

#include <algorithm>

#include "zip/archive.h"
#include "zip/local_header.h"

namespace zipwright::zip {
namespace {

// The end of an archive. What came before it is gone, and reads as zeros.
class Tail final : public RandomAccess {
 public:
  Tail(ByteView bytes, uint64_t offset) : bytes_(bytes), offset_(offset) {}

  uint64_t size() const override { return offset_ + bytes_.size(); }
  void readAt(uint64_t offset, MutableBytes out) const override {
    checkRange(offset, out.size());
    const auto gone =
        static_cast<size_t>(std::min<uint64_t>(out.size(), offset_ - std::min(offset, offset_)));
    std::ranges::fill(out.first(gone), 0);
    ByteView from = bytes_.subspan(static_cast<size_t>(std::max(offset, offset_) - offset_));
    out = out.subspan(gone);
    transfer(from, out);
  }

 private:
  ByteView bytes_;
  uint64_t offset_;
};

std::shared_ptr<const Archive> openTail(ByteView tail, uint64_t offset) {
  try {
    return Archive::openRemote(std::make_shared<Tail>(tail, offset), {}, os::Control());
  } catch (const Error& error) {
    if (error.code != code::kNotAnArchive) throw;
    fail(code::kCorrupt, "the archive is truncated or damaged: its directory has no end record");
  }
}

// Without ZIP64, a size over 4 GiB keeps only its low half.
bool isSameSize(uint64_t a, uint64_t b) { return a == b || (a & kMax32) == b || a == (b & kMax32); }

[[noreturn]] void failDisagreement(const std::string& how, std::string_view name) {
  throw Error(code::kCorrupt, "the directory disagrees with the entries before it: " + how, {},
              std::string(name));
}

}  // namespace

void PassedEntries::begin(const Entry& local) {
  checkEntryCount(entries_.size() + 1, std::min(maxEntries_, kMaxEntries));
  const std::string_view name = local.unicodeName().value_or(local.name);
  nameBytes_ += name.size();
  checkDirectorySize(nameBytes_);
  entries_.push_back({std::string(name), local.offset, local.wrapping()});
}

void PassedEntries::checkRoomForDirectory(uint64_t size) const {
  const uint64_t longestRecords = entries_.size() * (kCentralHeaderSize + 3 * uint64_t{kMax16});
  checkDirectorySize(size);
  if (size > longestRecords + kMaxTrailingBytesRemote)
    fail(code::kCorrupt, "more bytes follow the entries than their directory could hold");
}

const char* PassedEntries::difference(const Passed& passed, const Entry& listed) {
  const Wrapping wrapping = listed.wrapping();
  if (!isSameName(passed.name, listed.unicodeName().value_or(listed.name))) return "name";
  if (wrapping.method != passed.wrapping.method) return "method";
  if (wrapping.encryption != passed.wrapping.encryption) return "encryption";
  if (!isSameSize(passed.sums.size, listed.size)) return "size";
  if (!isSameSize(passed.sums.compressedSize, listed.compressedSize)) return "compressed size";
  return wrapping.hasCrc && (!passed.wrapping.hasCrc || passed.sums.crc != listed.crc) ? "CRC" : nullptr;
}

std::vector<std::string> PassedEntries::checkAgainst(ByteView tail, uint64_t tailOffset) {
  const auto archive = openTail(tail, tailOffset);
  // Entries are paired by the low half of their offsets, which is all that some writers keep.
  std::vector<const Entry*> listed;
  for (const Entry& entry : archive->entries()) {
    if (!onlyFillsGap(entry)) listed.push_back(&entry);
  }
  const auto low = [](uint64_t offset) { return offset & kMax32; };
  std::ranges::stable_sort(listed, {}, [&](const Entry* entry) { return low(entry->offset); });
  std::ranges::stable_sort(entries_, {}, [&](const Passed& entry) { return low(entry.offset); });

  std::vector<std::string> tolerated = archive->tolerated();
  if (const size_t count = archive->entries().size() - listed.size())
    tolerated.push_back(std::to_string(count) +
                        " of the entries had no name and no data, and were not given");
  uint64_t links = 0;
  for (size_t i = 0; i < std::max(listed.size(), entries_.size()); ++i) {
    const uint64_t listedAt = i < listed.size() ? low(listed[i]->offset) : UINT64_MAX;
    const uint64_t passedAt = i < entries_.size() ? low(entries_[i].offset) : UINT64_MAX;
    if (passedAt < listedAt) failDisagreement("it does not list this one", entries_[i].name);
    if (listedAt < passedAt) failDisagreement("it lists one that was not there", listed[i]->name);
    if (const char* field = difference(entries_[i], *listed[i]))
      failDisagreement(std::string("it gives this one another ") + field, entries_[i].name);
    if (listed[i]->type() == os::FileType::Symlink) ++links;
  }
  if (links > 0) {
    tolerated.push_back("the directory marks " + std::to_string(links) +
                        " of the entries as links, which were given as files that hold their targets");
  }
  return tolerated;
}

}  // namespace zipwright::zip
