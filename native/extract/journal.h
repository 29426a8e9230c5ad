#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <unordered_set>
#include <vector>

#include "extract/allowance.h"

namespace zipwright::extract {

struct Options {
  bool overwrite = true;
  bool onlyNewer = false;
  bool skipAccessDenied = false;
  bool keepGoing = false;  // an item's failure is reported, unless it is a limit or an abort
  bool clearReadOnly = false;
  uint32_t umask = 0002;
};

struct Item {
  std::string path;  // the entry's name until `Journal::resolve`, then as safePath gives it
  int64_t modifiedMs = 0;
  std::optional<uint32_t> permissions;
  uint32_t dosAttributes = 0;
  uint64_t index = 0;  // the caller's own; it counts the entries and orders the report
  bool hasPosixName = false;
};

struct Remark {
  uint64_t index;
  std::string path;
  std::string reason;
  std::string code;  // of an item that failed
};

struct Report {
  uint64_t files = 0;  // links too
  uint64_t directories = 0;
  uint64_t bytes = 0;
  std::vector<Remark> skipped;
  std::vector<Remark> warnings;
};

// What became of each item of one extraction, and which failures end it. Any thread may call it.
class Journal {
 public:
  explicit Journal(Options options) : options_(options) {}

  const Options& options() const { return options_; }
  Allowance& allowance() { return allowance_; }

  // Turns the item's name into its path, and warns if it loses a root or is another's too.
  // One thread only, in the archive's order.
  void resolve(Item& item, bool isDirectory);
  // Runs `action`, naming the item in a failure. One that the options forgive is reported, and gives false.
  bool attempt(const Item& item, const std::function<bool()>& action);
  bool forgives(const Error& error) const;

  void skip(const Item& item, std::string reason, std::string code = {});
  void warn(const Item& item, std::string reason);
  void countFile(uint64_t bytes);
  void countDirectory();
  // For an item that stays in memory until the end.
  void countHeld(const Item& item, size_t otherText = 0);
  Report take();

 private:
  Options options_;
  Allowance allowance_;
  std::unordered_set<size_t> names_;
  std::mutex mutex_;
  Report report_;
  uint64_t unlistedWarnings_ = 0;
};

}  // namespace zipwright::extract
