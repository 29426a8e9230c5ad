#include "os/system.h"

#include <sched.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <string>
#include <thread>

namespace zipwright::os {
namespace {

#ifdef __linux__
std::string readSmallFile(const std::string& path) {
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "re"), std::fclose);
  std::string text(4096, '\0');
  text.resize(file ? std::fread(text.data(), 1, text.size(), file.get()) : 0);
  return text;
}

// "150000 100000" is one core and a half; "max" and "-1" are no limit.
unsigned limitByQuota(unsigned cores, const std::string& quotaAndPeriod) {
  unsigned long long quota = 0;
  unsigned long long period = 0;
  unsigned long long* field = &quota;
  for (const char c : quotaAndPeriod) {
    if (c == '-') return cores;
    if (c >= '0' && c <= '9') *field = *field * 10 + static_cast<unsigned>(c - '0');
    if (c == ' ') field = &period;
  }
  if (quota == 0 || period == 0) return cores;
  return static_cast<unsigned>(std::min<unsigned long long>(cores, (quota + period - 1) / period));
}

unsigned limitByCgroups(unsigned cores) {
  const std::string root = "/sys/fs/cgroup";
  cores = limitByQuota(cores, readSmallFile(root + "/cpu/cpu.cfs_quota_us") + " " +
                                  readSmallFile(root + "/cpu/cpu.cfs_period_us"));
  // In version 2, every group from ours up to the root may set a quota.
  const std::string groups = readSmallFile("/proc/self/cgroup");
  const size_t start = groups.find("0::/");
  std::string group;
  if (start != std::string::npos) group = groups.substr(start + 3, groups.find('\n', start) - start - 3);
  for (;; group.erase(group.rfind('/'))) {
    cores = limitByQuota(cores, readSmallFile(root + group + "/cpu.max"));
    if (group.empty()) return cores;
  }
}
#endif

}  // namespace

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
