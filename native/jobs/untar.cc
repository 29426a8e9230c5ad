#include "jobs/untar.h"

#include <algorithm>

#include "extract/safe_path.h"

namespace zipwright::jobs {
namespace {

// Inside a long entry there is nothing to ask, but progress is due and limits must be checked.
constexpr int kMostBlocksPerStep = 2;

const char* whyNotAFile(char typeFlag) {
  if (typeFlag == 'N') return "it is an old list of renames";
  return typeFlag == '6' ? "it is a FIFO" : "it is a device";
}

bool mayHoldAnything(const std::string& directory) {
  const auto info = os::findInfo(directory);
  try {
    return info && info->type == os::FileType::Directory && !os::Directory::open(directory).list(1).empty();
  } catch (const Error& error) {
    // A drop folder can be written but not listed.
    if (!error.isAccessDenied()) throw;
    return true;
  }
}

}  // namespace

bool isWorthCheckingFirst(const std::optional<std::string>& path, const std::string& directory) {
  return mayHoldAnything(directory) && (!path || os::infoOf(*path).type == os::FileType::File);
}

extract::Destination& UntarSession::destination() {
  if (!destination_) workspace_.emplace(destination_.emplace(request_.directory.value(), journal_));
  destination_->limitCopies(spareBytes_);
  return *destination_;
}

void UntarSession::beginEntry(extract::Item item, const tar::Part& part, const Verdict& verdict,
                              const os::Control& control) {
  const tar::Entry& entry = part.entry.value();
  extract::Destination& to = destination();
  extract::Destination::Workspace& workspace = workspace_.value();
  to.followFolderLinks(item.path, entry.type == tar::EntryType::Directory, workspace);
  switch (entry.type) {
    case tar::EntryType::Directory:
      if (entry.size > 0 && entry.typeFlag != 'D')
        journal_.warn(item, "it is named as a folder, so its data was ignored");
      return to.addDirectory(item, workspace);
    case tar::EntryType::Symlink:
      return to.addSymlink(std::move(item), entry.linkTarget);
    case tar::EntryType::Other:
      return journal_.skip(item, whyNotAFile(entry.typeFlag));
    case tar::EntryType::HardLink: {
      std::string target = extract::safePath(verdict.linkTarget.value_or(entry.linkTarget));
      to.followFolderLinks(target, false, workspace);
      // A link that brings the file's data can do without its target.
      if (entry.size > 0 && !extract::Destination::holdsFile(target, entry.size, workspace)) break;
      return to.addHardLink(std::move(item), std::move(target), workspace, control);
    }
    case tar::EntryType::File:
      if (entry.hasUnknownType) journal_.warn(item, "its type is not known, so it was extracted as a file");
      break;
  }
  if (auto file = to.beginFile(item, workspace, part.endsEntry)) file_.emplace(std::move(*file));
}

void UntarSession::takeEntry(const tar::Part& part, const Verdict& verdict, const os::Control& control) {
  const tar::Entry& entry = part.entry.value();
  extract::Item item{.path = verdict.name.value_or(entry.name),
                     .modifiedMs = verdict.modifiedMs.value_or(entry.modifiedMs),
                     .permissions = verdict.permissions.value_or(entry.mode),
                     .index = entriesSeen_};
  if (verdict.whySkipped) return journal_.skip(item, *verdict.whySkipped);
  const os::UnixMetadata& metadata = entry.metadata.value();
  if (!verdict.modifiedMs) item.extraNanoseconds = metadata.extraNanoseconds.value_or(0);
  if (request_.options.preserve.any()) item.metadata = std::make_shared<os::UnixMetadata>(metadata);
  const bool isUsable = journal_.attempt(item, [&] {
    if (!entry.whyUnsupported.empty()) fail(code::kUnsupported, entry.whyUnsupported);
    journal_.resolve(item, entry.type == tar::EntryType::Directory);
    return true;
  });
  if (!isUsable) return;
  // A destination that cannot be made is no one entry's failure.
  destination();
  journal_.attempt(item, [&] {
    beginEntry(item, part, verdict, control);
    return true;
  });
}

void UntarSession::write(const std::vector<Verdict>& verdicts, const os::Control& control) {
  auto verdict = verdicts.begin();
  for (const tar::Part& part : block_.parts) {
    control.checkCancelled();
    if (part.entry && verdict != verdicts.end()) {
      ++entriesSeen_;
      if (verdict->isTaken) takeEntry(part, *verdict, control);
      ++verdict;
    }
    if (!file_) continue;
    extract::Destination::OpenFile& file = *file_;
    const bool goesOn = journal_.attempt(file.item, [&] {
      file.leaveHole(part.hole);
      file.write(block_.bytes.view().subspan(part.offset, part.size));
      if (part.endsEntry) destination().endFile(file);
      return !part.endsEntry;
    });
    if (!goesOn) file_.reset();
  }
}

bool UntarSession::step(const std::vector<Verdict>& verdicts, uint64_t spareBytes,
                        const os::Control& control) {
  spareBytes_ = spareBytes;
  return withContext(request_.path.value_or(""), {}, [&] {
    for (int blocks = 1;; ++blocks) {
      control.checkCancelled();
      const bool writes = request_.directory && !block_.parts.empty();
      os::TaskQueue writing(control.threads());
      if (writes) writing.push([&] { write(verdicts, control); });
      const bool scanned = scanner_->scan(next_, control.threads());
      if (writes) writing.finishOldest();
      std::swap(block_, next_);
      if (!scanned) scanner_->checkFailure();
      const bool asks = std::ranges::any_of(block_.parts, [](const auto& part) { return !!part.entry; });
      if (!scanned || asks || blocks == kMostBlocksPerStep) return scanned;
    }
  });
}

extract::Report UntarSession::finish(const os::Control& control) {
  if (request_.directory) withContext(request_.path.value_or(""), {}, [&] { destination().finish(control); });
  extract::Report report = journal_.take();
  for (std::string& reason : scanner_->warnings())
    report.warnings.push_back({0, request_.path.value_or(""), std::move(reason), {}});
  return report;
}

}  // namespace zipwright::jobs
