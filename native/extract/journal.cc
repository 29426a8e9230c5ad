#include "extract/journal.h"

#include <algorithm>

#include "base/ascii.h"
#include "extract/safe_path.h"

namespace zipwright::extract {
namespace {

constexpr size_t kMostWarnings = 1000;

size_t keyOfName(const std::string& path) {
#if defined(_WIN32) || defined(__APPLE__)
  return hashOfPath(lowerAscii(path));
#else
  return hashOfPath(path);
#endif
}

}  // namespace

void Journal::resolve(Item& item, bool isDirectory) {
  std::string path = safePath(item.path, item.hasPosixName);
  if (path.empty() && !isDirectory) fail(code::kUnsafePath, "the entry has no file name");
  if (!path.empty() && withoutRoot(item.path, item.hasPosixName).size() < item.path.size())
    warn(item, "the name is absolute, so it was extracted without its root");
  item.path = std::move(path);
  if (!isDirectory && !names_.insert(keyOfName(item.path)).second) warn(item, kRepeatedName);
}

bool Journal::hasFileNamed(const std::string& path) const { return names_.contains(keyOfName(path)); }

bool Journal::forgives(const Error& error) const {
  if (options_.keepGoing) return error.code != code::kLimitExceeded && error.code != code::kAborted;
  return options_.skipAccessDenied && error.isAccessDenied();
}

bool Journal::attempt(const Item& item, const std::function<bool()>& action) {
  allowance_.noteEntry(item.index);
  try {
    return action();
  } catch (Error& error) {
    if (error.entry.empty()) error.entry = item.path;
    if (!forgives(error)) throw;
    skip(item, error.message, error.code);
    return false;
  }
}

void Journal::countText(const Item& item, size_t otherText) {
  allowance_.noteEntry(item.index);
  allowance_.spendRecord(item.path.size() + otherText);
}

void Journal::countHeld(const Item& item, size_t otherText) {
  countText(item, otherText + (item.metadata ? item.metadata->textSize() : 0));
}

void Journal::skip(const Item& item, std::string reason, std::string code) {
  countText(item, reason.size());
  const std::lock_guard lock(mutex_);
  report_.skipped.push_back({item.index, item.path, std::move(reason), std::move(code)});
}

void Journal::warn(const Item& item, std::string reason) {
  const std::lock_guard lock(mutex_);
  if (report_.warnings.size() == kMostWarnings) {
    ++unlistedWarnings_;
    return;
  }
  countText(item, reason.size());
  report_.warnings.push_back({item.index, item.path, std::move(reason), {}});
}

void Journal::countFile(uint64_t bytes) {
  const std::lock_guard lock(mutex_);
  ++report_.files;
  report_.bytes += bytes;
}

void Journal::countDirectory() {
  const std::lock_guard lock(mutex_);
  ++report_.directories;
}

Report Journal::take() {
  for (std::vector<Remark>* remarks : {&report_.skipped, &report_.warnings}) {
    std::stable_sort(remarks->begin(), remarks->end(),
                     [](const Remark& a, const Remark& b) { return a.index < b.index; });
  }
  if (unlistedWarnings_ > 0)
    report_.warnings.push_back(
        {0, {}, std::to_string(unlistedWarnings_) + " more warnings are not listed", {}});
  return std::move(report_);
}

}  // namespace zipwright::extract
