#include "zip/times.h"

#include <algorithm>
#include <limits>

#include "base/little_endian.h"
#include "os/system.h"
#include "zip/extra_fields.h"

namespace zipwright::zip {
namespace {

constexpr int64_t kNtfsEpochMs = -11'644'473'600'000;  // 1601
constexpr uint64_t kNtfsTicksPerMs = 10'000;
constexpr uint16_t kNtfsTimesTag = 1;
constexpr uint16_t kNtfsTimesSize = 24;
constexpr uint8_t kHasModified = 1;

int64_t floorSeconds(int64_t ms) { return ms / 1000 - (ms % 1000 < 0 ? 1 : 0); }

std::optional<int64_t> ntfsTime(ByteView extraFields) {
  const auto field = extra::find(extraFields, extra::kNtfs);
  if (!field || field->size() < 4) return std::nullopt;
  const auto times = extra::find(field->subspan(4), kNtfsTimesTag);
  if (!times || times->size() < kNtfsTimesSize) return std::nullopt;
  const auto ticks = loadLittle<uint64_t>(times->data());
  if (ticks == 0) return std::nullopt;
  return kNtfsEpochMs + static_cast<int64_t>(ticks / kNtfsTicksPerMs);
}

std::optional<uint32_t> unixSeconds(ByteView extraFields) {
  const auto stamp = extra::find(extraFields, extra::kTimestamp);
  if (stamp && stamp->size() >= 5 && (stamp->front() & kHasModified) != 0)
    return loadLittle<uint32_t>(stamp->data() + 1);
  for (const uint16_t id : {extra::kOldUnix, extra::kPkwareUnix}) {
    const auto field = extra::find(extraFields, id);
    if (field && field->size() >= 8) return loadLittle<uint32_t>(field->data() + 4);
  }
  return std::nullopt;
}

}  // namespace

uint32_t toDosTime(int64_t unixMs, bool utc) {
  constexpr uint32_t kEarliest = 0x00210000;  // 1980-01-01 00:00:00
  constexpr uint32_t kLatest = 0xFF9FBF7D;    // 2107-12-31 23:59:58
  constexpr int64_t kAfterLatestSeconds = 4'400'000'000;
  const std::tm time =
      os::toCalendar(std::clamp<int64_t>(floorSeconds(unixMs), 86'400, kAfterLatestSeconds), utc);
  if (time.tm_year < 80) return kEarliest;
  if (time.tm_year > 207) return kLatest;
  return static_cast<uint32_t>(time.tm_year - 80) << 25 |
         static_cast<uint32_t>((time.tm_mon + 1) << 21 | time.tm_mday << 16 | time.tm_hour << 11 |
                               time.tm_min << 5 | time.tm_sec / 2);
}

void appendTimeField(Buffer& extraFields, int64_t unixMs) {
  const int64_t seconds = floorSeconds(unixMs);
  Buffer data;
  if (seconds >= 0 && seconds <= std::numeric_limits<uint32_t>::max()) {
    FieldWriter(data).u8(kHasModified).u32(static_cast<uint64_t>(seconds));
    extra::append(extraFields, extra::kTimestamp, data.view());
    if (seconds <= std::numeric_limits<int32_t>::max()) return;
  }
  // Readers disagree on the sign of the 32-bit field, so times outside 1970 to 2038 get the NTFS one.
  const uint64_t ticks =
      static_cast<uint64_t>(std::max<int64_t>(seconds * 1000 - kNtfsEpochMs, 1)) * kNtfsTicksPerMs;
  data.clear();
  FieldWriter(data).u32(0).u16(kNtfsTimesTag).u16(kNtfsTimesSize).u64(ticks).u64(ticks).u64(ticks);
  extra::append(extraFields, extra::kNtfs, data.view());
}

Buffer withoutTimeFields(ByteView extraFields) {
  return extra::without(extraFields, {extra::kTimestamp, extra::kNtfs, extra::kOldUnix, extra::kPkwareUnix});
}

bool hasTimeField(ByteView extraFields) { return ntfsTime(extraFields) || unixSeconds(extraFields); }

TimeReader::TimeReader() { os::refreshTimeZone(); }

int64_t TimeReader::modifiedMs(uint32_t dosTime, ByteView extraFields) {
  if (const auto exact = ntfsTime(extraFields)) return *exact;
  if (const auto seconds = unixSeconds(extraFields)) {
    // The DOS year tells a time after 2038 from one before 1970.
    const bool isUnsigned = 1980 + (dosTime >> 25) >= 2038;
    return (isUnsigned ? int64_t{*seconds} : int64_t{static_cast<int32_t>(*seconds)}) * 1000;
  }
  return fromDos(dosTime) * 1000;
}

int64_t TimeReader::fromDos(uint32_t dosTime) {
  if (hourKey_ != dosTime >> 11) {
    hourKey_ = dosTime >> 11;
    std::tm time{};
    time.tm_year = static_cast<int>(dosTime >> 25) + 80;
    time.tm_mon = std::max(static_cast<int>(dosTime >> 21 & 15), 1) - 1;
    time.tm_mday = std::max(static_cast<int>(dosTime >> 16 & 31), 1);
    time.tm_hour = static_cast<int>(dosTime >> 11 & 31);
    hourStart_ = os::fromLocalCalendar(time);
  }
  return hourStart_ + (dosTime >> 5 & 63) * 60 + (dosTime & 31) * 2;
}

}  // namespace zipwright::zip
