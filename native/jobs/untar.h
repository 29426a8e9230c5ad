#pragma once

#include "extract/destination.h"
#include "tar/scanner.h"

namespace zipwright::jobs {

// Whether extraction could replace anything, and the archive (bytes, without a path) can be read twice.
bool isWorthCheckingFirst(const std::optional<std::string>& path, const std::string& directory);

struct UntarRequest {
  std::optional<std::string> path;       // without one, the archive is fed to the scanner
  std::optional<std::string> directory;  // without one, nothing is written
  extract::Options options;
  tar::ScanOptions scanning;
};

// What the caller wants done with an entry, and what it changes.
struct Verdict {
  bool isTaken = false;
  std::optional<std::string> whySkipped;
  std::optional<std::string> name;
  std::optional<std::string> linkTarget;
  std::optional<uint32_t> permissions;
  std::optional<int64_t> modifiedMs;
};

// Extracts over many jobs, one at a time. Each shows the entries of the next block, and the caller chooses
// among them before the next. The directory is created at the first entry that is chosen.
class UntarSession {
 public:
  explicit UntarSession(UntarRequest request) : request_(std::move(request)), journal_(request_.options) {
    rewind();
  }

  // Begins a pass over the archive. What earlier passes wrote stays part of the same extraction.
  void rewind() { scanner_ = std::make_unique<tar::Scanner>(request_.path, request_.scanning); }
  tar::Scanner& scanner() { return *scanner_; }
  const tar::Block& block() const { return block_; }
  // Writes the block, given a verdict for each entry that starts in it, while it scans the next.
  // Entries beyond the last verdict are left out. False once the input is used up.
  // `spareBytes` is what the limits leave for copies that stand in for hard links.
  bool step(const std::vector<Verdict>& verdicts, uint64_t spareBytes, const os::Control& control);
  extract::Report finish(const os::Control& control);

 private:
  extract::Destination& destination();
  void write(const std::vector<Verdict>& verdicts, const os::Control& control);
  void takeEntry(const tar::Part& part, const Verdict& verdict, const os::Control& control);
  void beginEntry(extract::Item item, const tar::Part& part, const Verdict& verdict,
                  const os::Control& control);

  UntarRequest request_;
  std::unique_ptr<tar::Scanner> scanner_;
  tar::Block block_;
  tar::Block next_;
  uint64_t entriesSeen_ = 0;
  uint64_t spareBytes_ = 0;
  extract::Journal journal_;
  std::optional<extract::Destination> destination_;
  std::optional<extract::Destination::Workspace> workspace_;
  std::optional<extract::Destination::OpenFile> file_;
};

}  // namespace zipwright::jobs
