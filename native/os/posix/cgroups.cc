#include "os/posix/cgroups.h"

#include <algorithm>
#include <cstdio>
#include <memory>
#include <string>

#include "base/bytes.h"

namespace zipwright::os {
namespace {

std::string readSmallFile(const std::string& path) {
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "re"), std::fclose);
  std::string text(16 * kKiB, '\0');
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

std::string quotaOfVersion1(const std::string& folder) {
  return readSmallFile(folder + "/cpu.cfs_quota_us") + " " + readSmallFile(folder + "/cpu.cfs_period_us");
}

std::string quotaOfVersion2(const std::string& folder) { return readSmallFile(folder + "/cpu.max"); }

// Every group from ours up to the root may set a quota. In a container the root is often all that is mounted.
unsigned limitByHierarchy(unsigned cores, const std::string& mount, std::string group,
                          std::string (*quotaOf)(const std::string&)) {
  if (!group.starts_with('/')) group.clear();
  for (;; group.erase(group.rfind('/'))) {
    cores = limitByQuota(cores, quotaOf(mount + group));
    if (group.empty()) return cores;
  }
}

// Each line is "number:controllers:group". Version 2 names no controllers.
std::string groupFor(const std::string& controller, const std::string& lines) {
  for (size_t start = 0, end = 0; (end = lines.find('\n', start)) != std::string::npos; start = end + 1) {
    const std::string line = lines.substr(start, end - start);
    const size_t first = line.find(':');
    const size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = std::string(",").append(line, first + 1, second - first - 1) + ",";
    if (controllers.find("," + controller + ",") != std::string::npos) return line.substr(second + 1);
  }
  return {};
}

}  // namespace

unsigned limitByCgroups(unsigned cores) {
  const std::string lines = readSmallFile("/proc/self/cgroup");
  cores = limitByHierarchy(cores, "/sys/fs/cgroup/cpu", groupFor("cpu", lines), quotaOfVersion1);
  return limitByHierarchy(cores, "/sys/fs/cgroup", groupFor("", lines), quotaOfVersion2);
}

}  // namespace zipwright::os
