#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <unordered_set>
#include <vector>

#include "extract/allowance.h"
#include "os/unix_metadata.h"

namespace zipwright::extract {

constexpr const char* kRepeatedName = "an earlier entry has the same name, so only one of them is kept";

// What to restore that a stranger's archive could abuse. Any of them also makes modes exact.
struct Preserve {
  bool owner = false;
  bool xattrs = false;
  bool specialBits = false;  // setuid, setgid and sticky

  bool any() const { return owner || xattrs || specialBits; }
};

struct Options {
  bool overwrite = true;
  bool onlyNewer = false;
  bool skipAccessDenied = false;
  bool keepGoing = false;  // an item's failure is reported, unless it is a limit or an abort
  bool clearReadOnly = false;
  uint32_t umask = 0002;
  Preserve preserve;
  bool numericOwner = false;     // the names of owners are ignored
  bool keepSymlinks = false;     // links are made wherever they point
  bool keepFolderLinks = false;  // see Destination::followFolderLinks
};

struct Item {
  std::string path;  // the entry's name until `Journal::resolve`, then as safePath gives it
  int64_t modifiedMs = 0;
  std::optional<uint32_t> permissions;
  uint32_t dosAttributes = 0;
  uint64_t index = 0;  // the caller's own; it counts the entries and orders the report
  bool hasPosixName = false;
  uint32_t extraNanoseconds = 0;                     // of the time, beyond its whole milliseconds
  std::shared_ptr<const os::UnixMetadata> metadata;  // needed only if the options preserve anything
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
  // Whether a file or link that has been resolved has this path. Not while another thread resolves.
  bool hasFileNamed(const std::string& path) const;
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
  void countText(const Item& item, size_t otherText);

  Options options_;
  Allowance allowance_;
  std::unordered_set<size_t> names_;
  std::mutex mutex_;
  Report report_;
  uint64_t unlistedWarnings_ = 0;
};

}  // namespace zipwright::extract
