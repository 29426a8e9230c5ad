#include "sevenzip/header.h"

#include <algorithm>
#include <map>

#include "sevenzip/format.h"
#include "zip/limits.h"

namespace zipwright::sevenzip {
namespace {

uint32_t unixModeOf(const Entry& entry) {
  return (entry.attributes & kHasUnixMode) != 0 ? entry.attributes >> 16 : 0;
}

// The records of "FilesInfo", which may come in any order. Those that are not used here, such as times of
// access and padding, are passed over.
class FileProperties {
 public:
  explicit FileProperties(HeaderReader& fields) {
    while (!fields.accept(property::kEnd)) {
      const uint64_t id = fields.number();
      const ByteView record = fields.sizedBytes();
      if (id <= property::kAttributes && !records_.emplace(id, record).second)
        failHeader("holds property " + std::to_string(id) + " twice");
    }
  }

  std::optional<HeaderReader> find(uint8_t id) const {
    const auto found = records_.find(id);
    return found == records_.end() ? std::nullopt : std::optional(HeaderReader(found->second));
  }

  std::vector<bool> bits(uint8_t id, size_t count) const {
    auto fields = find(id);
    return fields ? fields->bits(count) : std::vector<bool>(count);
  }

  // Calls `read(entry, fields)` for each entry that has a value of this kind.
  template <typename Read>
  void forEachValue(uint8_t id, std::vector<Entry>& entries, Read read) const {
    auto fields = find(id);
    if (!fields) return;
    const std::vector<bool> defined = fields->definedBits(entries.size());
    fields->expectInline();
    for (size_t i = 0; i < entries.size(); ++i) {
      if (defined[i]) read(entries[i], *fields);
    }
  }

 private:
  std::map<uint64_t, ByteView> records_;
};

ByteView readNames(HeaderReader& fields, size_t count) {
  fields.expectInline();
  const ByteView names = fields.rest();
  for (size_t i = 0; i < count; ++i) {
    while (fields.u16() != 0) {
    }
  }
  if (fields.remaining() > 0) failHeader("holds more names than entries");
  return names;
}

void readEntries(HeaderReader& fields, size_t count, Header& header) {
  const FileProperties properties(fields);
  const size_t substreamCount = header.streams.substreams.size();
  const std::vector<bool> hasNoStream = properties.bits(property::kEmptyStream, count);
  const auto emptyCount = static_cast<size_t>(std::count(hasNoStream.begin(), hasNoStream.end(), true));
  if (count - emptyCount != substreamCount) {
    failHeader("describes " + std::to_string(count - emptyCount) +
               " entries with contents, but contents for " + std::to_string(substreamCount));
  }
  const std::vector<bool> isEmptyFile = properties.bits(property::kEmptyFile, emptyCount);
  const std::vector<bool> isDeletion = properties.bits(property::kAnti, emptyCount);
  header.entries.resize(count);
  for (size_t i = 0, empty = 0; i < count; ++i) {
    if (hasNoStream[i]) {
      header.entries[i] = {.isDirectory = !isEmptyFile[empty], .isDeletion = isDeletion[empty]};
      ++empty;
    } else {
      header.entries[i].substream = static_cast<uint32_t>(i - empty);
    }
  }
  if (auto names = properties.find(property::kNames)) header.names = readNames(*names, count);
  properties.forEachValue(property::kModifiedTimes, header.entries, [](Entry& entry, HeaderReader& values) {
    entry.modifiedMs = static_cast<int64_t>(values.u64() / kTicksPerMs) - kMsFrom1601To1970;
  });
  properties.forEachValue(property::kAttributes, header.entries,
                          [](Entry& entry, HeaderReader& values) { entry.attributes = values.u32(); });
}

}  // namespace

os::FileType Entry::type() const {
  if (isDirectory) return os::FileType::Directory;
  const bool isLink = (unixModeOf(*this) & unix_type::kMask) == unix_type::kSymlink;
  return isLink ? os::FileType::Symlink : os::FileType::File;
}

std::optional<uint32_t> Entry::permissions() const {
  const uint32_t mode = unixModeOf(*this);
  return mode == 0 ? std::nullopt : std::optional(mode & ~unix_type::kMask);
}

Header readHeader(HeaderReader& fields, const HeaderBounds& bounds) {
  Header header;
  if (fields.accept(property::kArchiveProperties)) {
    while (fields.u8() != property::kEnd) fields.sizedBytes();
  }
  // These would hold external fields, which are refused where they are used.
  if (fields.accept(property::kAdditionalStreams)) readStreams(fields, bounds);
  if (fields.accept(property::kMainStreams)) header.streams = readStreams(fields, bounds);
  if (fields.accept(property::kFiles)) {
    const uint64_t count = fields.number();
    zip::checkEntryCount(count, bounds.maxEntries);
    // Each entry has contents, or else a bit that says that it has none.
    if (count > header.streams.substreams.size() + 8 * fields.remaining()) failHeader("is truncated");
    readEntries(fields, static_cast<size_t>(count), header);
  } else if (!header.streams.substreams.empty()) {
    failHeader("describes contents, but no entries");
  }
  fields.expect(property::kEnd);
  return header;
}

}  // namespace zipwright::sevenzip
