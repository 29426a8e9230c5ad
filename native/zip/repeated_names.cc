#include "zip/repeated_names.h"

#include <algorithm>
#include <functional>
#include <tuple>

#include "zip/central_record.h"

namespace zipwright::zip {

std::vector<std::string_view> repeatedNames(ByteView directory, size_t firstNew) {
  // Eight bytes an entry, since there may be millions.
  struct Record {
    uint32_t hash;
    uint32_t offset;
  };
  const auto keyAt = [&](size_t offset) {
    const std::string_view name = central_record::nameOf(directory.subspan(offset));
    return name.substr(0, name.size() - (name.ends_with('/') ? 1 : 0));
  };
  std::vector<Record> records;
  for (size_t offset = 0; offset < directory.size();) {
    const size_t hash = std::hash<std::string_view>()(keyAt(offset));
    records.push_back({static_cast<uint32_t>(hash), static_cast<uint32_t>(offset)});
    offset += central_record::lengthOf(directory.subspan(offset));
  }
  std::sort(records.begin(), records.end(), [&](Record a, Record b) {
    if (a.hash != b.hash) return a.hash < b.hash;
    return std::tuple(keyAt(a.offset), a.offset) < std::tuple(keyAt(b.offset), b.offset);
  });
  std::vector<std::string_view> names;
  for (size_t i = 1; i < records.size(); ++i) {
    const auto [hash, offset] = records[i];
    if (hash == records[i - 1].hash && offset >= firstNew && keyAt(offset) == keyAt(records[i - 1].offset))
      names.push_back(central_record::nameOf(directory.subspan(offset)));
  }
  std::sort(names.begin(), names.end(), [](auto a, auto b) { return a.data() < b.data(); });
  return names;
}

}  // namespace zipwright::zip
