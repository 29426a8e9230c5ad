#include "zip/local_fields.h"

#include <algorithm>

#include "zip/held_ranges.h"
#include "zip/local_header.h"
#include "zip/times.h"

namespace zipwright::zip {

std::optional<Buffer> readLocalFields(const Archive& archive, const Entry& entry) {
  try {
    entry.checkFitsItsSpace();
    const size_t length =
        localHeaderLength(archive.bytes().readRange(entry.offset, kLocalHeaderSize).view(), entry.offset);
    entry.checkFitsItsSpace(length);
    return Buffer(
        parseLocalHeader(archive.bytes().readRange(entry.offset, length).view(), entry.offset).extra);
  } catch (const MissingRange&) {
    return std::nullopt;
  } catch (const Error& error) {
    if (error.code != code::kCorrupt) throw;
    return std::nullopt;
  }
}

std::optional<Buffer> LocalTimeFinder::find(const Entry& entry) {
  constexpr uint64_t kShortestTimeField = 9;
  constexpr uint64_t kShortestDescriptor = 12;
  // What the entry's space leaves for extra fields shows, without a read, that most archives have none.
  const uint64_t space = entry.spaceEnd - std::min(entry.offset, entry.spaceEnd);
  const uint64_t overhead =
      kLocalHeaderSize + entry.name.size() + (entry.has(flag::kDescriptor) ? kShortestDescriptor : 0);
  if (space < entry.compressedSize || space - entry.compressedSize < overhead + kShortestTimeField)
    return std::nullopt;
  const uint64_t length = space - entry.compressedSize - overhead;
  if (hasTimeField(entry.extra) || lengthsWithoutTime_.contains(length)) return std::nullopt;
  std::optional<Buffer> fields = readLocalFields(archive_, entry);
  if (!fields || hasTimeField(fields->view())) return fields;
  lengthsWithoutTime_.insert(length);
  return std::nullopt;
}

}  // namespace zipwright::zip
