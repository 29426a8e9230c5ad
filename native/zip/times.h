#pragma once

// A header holds local time in the MS-DOS form: 1980 to 2107, to two seconds. Extra fields hold UTC.

#include "base/bytes.h"

namespace zipwright::zip {

// Clamped to the DOS range.
uint32_t toDosTime(int64_t unixMs, bool utc);
void appendTimeField(Buffer& extraFields, int64_t unixMs);
Buffer withoutTimeFields(ByteView extraFields);
bool hasTimeField(ByteView extraFields);

// Reads modification times, preferring the extra fields. It remembers the last hour that it converted,
// since local time is slow to look up and an archive's entries are mostly close in time.
class TimeReader {
 public:
  TimeReader();
  int64_t modifiedMs(uint32_t dosTime, ByteView extraFields);

 private:
  int64_t fromDos(uint32_t dosTime);

  int64_t hourKey_ = -1;
  int64_t hourStart_ = 0;
};

}  // namespace zipwright::zip
