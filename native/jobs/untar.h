#pragma once

#include "extract/destination.h"
#include "tar/scanner.h"

namespace zipwright::jobs {

struct UntarRequest {
  std::optional<std::string> path;       // without one, the archive is fed to the scanner
  std::optional<std::string> directory;  // without one, the archive is only checked
  extract::Options options;
};

// Whether extraction could replace anything, and the archive can be read twice.
bool isWorthCheckingFirst(const UntarRequest& request);

// Extracts over many jobs, one at a time. Each shows the entries of the next block, and the caller chooses
// among them before the next. The directory is created at the first entry that is chosen.
class UntarSession {
 public:
  explicit UntarSession(UntarRequest request) : request_(std::move(request)), scanner_(request_.path) {}

  tar::Scanner& scanner() { return scanner_; }
  const tar::Block& block() const { return block_; }
  // Writes the block, given a verdict for each entry that starts in it, while it scans the next.
  // Entries beyond the last verdict are left out. False once the input is used up.
  bool step(const std::vector<uint32_t>& verdicts, const os::Control& control);
  extract::Report finish(const os::Control& control);

 private:
  extract::Destination& destination();
  void write(const std::vector<uint32_t>& verdicts, const os::Control& control);
  void beginEntry(const tar::Entry& entry, bool isWhole);

  UntarRequest request_;
  tar::Scanner scanner_;
  tar::Block block_;
  tar::Block next_;
  uint64_t entriesSeen_ = 0;
  std::optional<extract::Destination> destination_;
  std::optional<extract::Destination::Workspace> workspace_;
  std::optional<extract::Destination::OpenFile> file_;
};

}  // namespace zipwright::jobs
