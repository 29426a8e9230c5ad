#include "zip/entry_spaces.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "base/error.h"
#include "zip/local_header.h"

namespace zipwright::zip {
namespace {

// The indexes of the entries in the order they lie, those at one place in the directory's order.
std::vector<uint32_t> orderByOffset(const std::vector<Entry>& entries) {
  std::vector<uint32_t> order(entries.size());
  std::iota(order.begin(), order.end(), 0);
  const auto offsetOf = [&](uint32_t index) { return entries[index].offset; };
  if (!std::ranges::is_sorted(order, {}, offsetOf)) std::ranges::stable_sort(order, {}, offsetOf);
  return order;
}

bool isSameRecord(const Entry& a, const Entry& b) {
  const auto meaning = [](const Entry& entry) {
    return std::tuple(entry.offset, entry.name, entry.flags, entry.method, entry.crc, entry.compressedSize,
                      entry.size, entry.madeBy, entry.externalAttributes, asText(entry.extra));
  };
  return a.offset == b.offset && meaning(a) == meaning(b);
}

// Whether an entry that no record lists follows this one, in the bytes before `next`.
bool isFollowedByUnlisted(const RandomAccess& file, const Entry& entry, uint64_t next) {
  constexpr uint64_t kLongestDescriptor = 24;
  const auto hasRoom = [&](uint64_t headerSize) {
    return entry.offset + headerSize + entry.compressedSize + kLocalHeaderSize <= next;
  };
  if (entry.offset > next || !hasRoom(kLocalHeaderSize + entry.name.size())) return false;
  const size_t headerSize =
      localHeaderLength(file.readRange(entry.offset, kLocalHeaderSize).view(), entry.offset);
  if (!hasRoom(headerSize)) return false;
  const Buffer after =
      file.readRange(entry.offset + headerSize + entry.compressedSize, kLongestDescriptor + kSignatureSize);
  return asText(after.view()).find("PK\x03\x04") != std::string_view::npos;
}

// A record that only repeats another adds nothing, unless it was meant for an entry that is now unlisted:
// that is damage, and stays an overlap. Says whether any was dropped.
bool dropRepeats(const RandomAccess& file, CentralDirectory& directory, const std::vector<uint32_t>& order) {
  std::vector<Entry>& entries = directory.entries;
  std::vector<uint32_t> repeats;
  for (size_t i = 1; i < order.size(); ++i) {
    if (!isSameRecord(entries[order[i - 1]], entries[order[i]])) continue;
    const Entry& before = entries[order[i] - 1];
    const auto next = std::ranges::upper_bound(order, before.offset, {},
                                               [&](uint32_t index) { return entries[index].offset; });
    const uint64_t nextOffset = next == order.end() ? directory.start : entries[*next].offset;
    if (!isFollowedByUnlisted(file, before, std::min(nextOffset, directory.start)))
      repeats.push_back(order[i]);
  }
  if (repeats.empty()) return false;
  directory.tolerated.push_back(
      "the directory repeats the record of \"" + std::string(entries[repeats[0]].name) + "\"" +
      (repeats.size() > 1 ? " and " + std::to_string(repeats.size() - 1) + " more" : "") +
      ", which is read once");
  for (const uint32_t index : repeats) entries[index].spaceEnd = UINT64_MAX;
  std::erase_if(entries, [](const Entry& entry) { return entry.spaceEnd == UINT64_MAX; });
  return true;
}

}  // namespace

void assignSpaces(const RandomAccess& file, CentralDirectory& directory) {
  std::vector<Entry>& entries = directory.entries;
  std::vector<uint32_t> order = orderByOffset(entries);
  if (dropRepeats(file, directory, order)) order = orderByOffset(entries);
  for (size_t i = 0; i < order.size(); ++i) {
    Entry& entry = entries[order[i]];
    const bool sharesStart = i > 0 && entries[order[i - 1]].offset == entry.offset;
    const uint64_t next = i + 1 < order.size() ? entries[order[i + 1]].offset : directory.start;
    entry.spaceEnd = sharesStart ? entry.offset : std::min(next, directory.start);
  }
}

}  // namespace zipwright::zip
