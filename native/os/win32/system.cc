#include "os/system.h"

#include <algorithm>
#include <bit>

#include "os/win32/calls.h"

namespace zipwright::os {
namespace {

// A container's CPU limit, in hundredths of a percent of the whole machine.
unsigned limitByJob(unsigned cores) {
  constexpr DWORD kCapped = JOB_OBJECT_CPU_RATE_CONTROL_ENABLE | JOB_OBJECT_CPU_RATE_CONTROL_HARD_CAP;
  constexpr unsigned kWhole = 10'000;
  JOBOBJECT_CPU_RATE_CONTROL_INFORMATION rate{};
  const bool capped =
      QueryInformationJobObject(nullptr, JobObjectCpuRateControlInformation, &rate, sizeof rate, nullptr) &&
      (rate.ControlFlags & kCapped) == kCapped;
  return capped ? (cores * rate.CpuRate + kWhole - 1) / kWhole : cores;
}

// With the zone's rules for that year, which may not be this year's.
template <typename Call>
SYSTEMTIME shifted(Call call, const SYSTEMTIME& time) {
  TIME_ZONE_INFORMATION zone{};
  SYSTEMTIME result{};
  const bool known = GetTimeZoneInformationForYear(time.wYear, nullptr, &zone) != 0;
  return call(known ? &zone : nullptr, &time, &result) ? result : time;
}

SYSTEMTIME toSystemTime(int64_t unixSeconds) {
  const FILETIME ticks =
      toFileTime(std::clamp<int64_t>(unixSeconds, INT64_MIN / 1000, INT64_MAX / 1000) * 1000);
  SYSTEMTIME time{};
  FileTimeToSystemTime(&ticks, &time);
  return time;
}

}  // namespace

unsigned usableCores() {
  const unsigned all = GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
  DWORD_PTR allowed = 0;
  DWORD_PTR present = 0;
  const bool narrowed = GetProcessAffinityMask(GetCurrentProcess(), &allowed, &present) && allowed != present;
  return std::max(std::min(narrowed ? static_cast<unsigned>(std::popcount(allowed)) : all, limitByJob(all)),
                  1U);
}

unsigned ansiCodePage() { return GetACP(); }

void pinLibrary() {
  static const wchar_t anchor = 0;
  HMODULE library = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, &anchor,
                     &library);
}

// Every conversion asks the system for the zone.
void refreshTimeZone() {}

std::tm toCalendar(int64_t unixSeconds, bool utc) {
  SYSTEMTIME time = toSystemTime(unixSeconds);
  if (!utc) time = shifted(SystemTimeToTzSpecificLocalTime, time);
  std::tm calendar{};
  calendar.tm_year = time.wYear - 1900;
  calendar.tm_mon = time.wMonth - 1;
  calendar.tm_mday = time.wDay;
  calendar.tm_hour = time.wHour;
  calendar.tm_min = time.wMinute;
  calendar.tm_sec = time.wSecond;
  return calendar;
}

int64_t fromLocalCalendar(std::tm time) {
  // The C library brings fields that are out of range, as an archive's may be, into it.
  const SYSTEMTIME utc = shifted(TzSpecificLocalTimeToSystemTime, toSystemTime(_mkgmtime64(&time)));
  FILETIME ticks{};
  SystemTimeToFileTime(&utc, &ticks);
  return toUnixMs(ticks) / 1000;
}

}  // namespace zipwright::os
