#include "jobs/untar.h"

#include <algorithm>

#include "extract/safe_path.h"

namespace zipwright::jobs {
namespace {

// Inside a long entry there is nothing to ask, but progress is still due.
constexpr int kMostBlocksPerStep = 4;

const char* whySkipped(char typeFlag) {
  if (typeFlag == '3' || typeFlag == '4') return "it is a device";
  return typeFlag == '6' ? "it is a FIFO" : "its type is not known";
}

}  // namespace

bool isWorthCheckingFirst(const UntarRequest& request) {
  const auto info = os::findInfo(request.directory.value());
  return request.options.overwrite && info && info->type == os::FileType::Directory &&
         !os::Directory::open(*request.directory).list().empty() &&
         (!request.path || os::infoOf(*request.path).type == os::FileType::File);
}

extract::Destination& UntarSession::destination() {
  if (!destination_) workspace_.emplace(destination_.emplace(request_.directory.value(), request_.options));
  return *destination_;
}

void UntarSession::beginEntry(const tar::Entry& entry, bool isWhole) {
  extract::Item item{.path = extract::safePath(entry.name),
                     .modifiedMs = entry.modifiedMs,
                     .permissions = entry.mode,
                     .index = entriesSeen_};
  extract::Destination& to = destination();
  switch (entry.type) {
    case tar::EntryType::File:
      if (auto file = to.beginFile(item, *workspace_, isWhole)) file_.emplace(std::move(*file));
      break;
    case tar::EntryType::Directory:
      to.addDirectory(item, *workspace_);
      break;
    case tar::EntryType::Symlink:
      // Links wait in memory until the end, so one that is too long to make is kept only in part.
      to.addSymlink(std::move(item), entry.linkTarget.substr(0, extract::kMaxLinkTarget + 1));
      break;
    case tar::EntryType::HardLink:
      to.addHardLink(std::move(item), extract::safePath(entry.linkTarget), *workspace_);
      break;
    case tar::EntryType::Other:
      to.skip(item, whySkipped(entry.typeFlag));
      break;
  }
}

void UntarSession::write(const std::vector<uint32_t>& verdicts, const os::Control& control) {
  auto verdict = verdicts.begin();
  for (const tar::Part& part : block_.parts) {
    control.checkCancelled();
    if (part.entry) ++entriesSeen_;
    if (part.entry && verdict != verdicts.end() && *verdict++ != 0)
      withContext({}, part.entry->name, [&] { beginEntry(*part.entry, part.endsEntry); });
    if (!file_) continue;
    withContext({}, file_->item.path, [&] {
      file_->write(block_.bytes.view().subspan(part.offset, part.size));
      if (part.endsEntry) destination().endFile(*file_);
    });
    if (part.endsEntry) file_.reset();
  }
}

bool UntarSession::step(const std::vector<uint32_t>& verdicts, const os::Control& control) {
  return withContext(request_.path.value_or(""), {}, [&] {
    for (int blocks = 1;; ++blocks) {
      control.checkCancelled();
      const bool writes = request_.directory && !block_.parts.empty();
      os::TaskQueue writing(control.threads());
      if (writes) writing.push([&] { write(verdicts, control); });
      const bool scanned = scanner_.scan(next_, control.threads());
      if (writes) writing.finishOldest();
      std::swap(block_, next_);
      if (!scanned) scanner_.checkFailure();
      const bool asks = std::ranges::any_of(block_.parts, [](const auto& part) { return !!part.entry; });
      if (!scanned || asks || blocks == kMostBlocksPerStep) return scanned;
    }
  });
}

extract::Report UntarSession::finish(const os::Control& control) {
  if (!request_.directory) return {};
  return withContext(request_.path.value_or(""), {}, [&] { return destination().finish(control); });
}

}  // namespace zipwright::jobs
