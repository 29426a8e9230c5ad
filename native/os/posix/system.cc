#include "os/system.h"

#include <sched.h>

#include <algorithm>
#include <thread>

#include "os/posix/cgroups.h"

namespace zipwright::os {

unsigned usableCores() {
  unsigned cores = std::thread::hardware_concurrency();
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = static_cast<unsigned>(CPU_COUNT(&allowed));
  cores = limitByCgroups(cores);
#endif
  return std::max(cores, 1U);
}

unsigned ansiCodePage() { return 65001; }

void refreshTimeZone() { tzset(); }

std::tm toCalendar(int64_t unixSeconds, bool utc) {
  const auto seconds = static_cast<time_t>(unixSeconds);
  std::tm time{};
  (utc ? gmtime_r : localtime_r)(&seconds, &time);
  return time;
}

int64_t fromLocalCalendar(std::tm time) {
  time.tm_isdst = -1;
  return std::mktime(&time);
}

}  // namespace zipwright::os
