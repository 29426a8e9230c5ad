#include "zip/directory_output.h"

#include "zip/central_record.h"
#include "zip/end_records.h"

namespace zipwright::zip {

void writeDirectory(ByteView directory, uint64_t entryCount, std::string_view comment, bool forceZip64,
                    ArchiveOutput& out) {
  const uint64_t start = out.position();
  DirectoryPlace place{.entryCount = entryCount, .size = directory.size()};
  if (!out.isSplit()) {
    out.write(std::exchange(directory, {}));
    place.entriesOnLastVolume = entryCount;
  }
  const auto keepTogether = [&](size_t length) {
    out.keepTogether(length);
    const auto [volume, offset] = out.locate(out.position());
    if (volume != place.lastVolume) place.entriesOnLastVolume = 0;
    place.lastVolume = volume;
    place.endOffset = offset;
  };
  while (!directory.empty()) {
    const size_t length = central_record::lengthOf(directory);
    keepTogether(length);
    out.write(directory.first(length));
    directory = directory.subspan(length);
    ++place.entriesOnLastVolume;
  }
  const auto endRecords = [&] {
    const auto [volume, offset] = out.locate(start);
    place.firstVolume = volume;
    place.offset = offset;
    Buffer records;
    appendEndRecords(records, place, comment, forceZip64);
    return records;
  };
  // They name the volume that they are in, so they are made again once that is settled.
  keepTogether(endRecords().size());
  out.write(endRecords().view());
}

}  // namespace zipwright::zip
