#include "jobs/append_zip.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include "os/file_lock.h"
#include "os/scheduler.h"

namespace zipwright::jobs {
namespace {

// A write that stays within one page is all or nothing, even under kill -9.
constexpr uint64_t kPageSize = 4 * kKiB;

std::shared_ptr<os::FileAccess> openLocked(const std::string& path, const os::Control& control) {
  for (;;) {
    control.checkCancelled();
    if (auto file = os::openIfUnlocked(path, os::File::Access::ReadWrite))
      return std::make_shared<os::FileAccess>(std::move(*file));
    const os::BlockedScope blocked(os::BlockedScope::On::AnotherProgram);
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

Buffer oldDirectoryAt(uint64_t offset, const zip::Archive& archive) {
  zip::ArchiveOutput out(zip::ArchiveOutput::Kind::Stream, nullptr, offset);
  os::Control uncancellable;
  zip::Writer writer(out, {}, {});
  writer.adopt(archive);
  writer.finish(archive.comment(), uncancellable);
  return out.memory().take();
}

void copyIn(os::OutputFile& staged, os::File& file, uint64_t start) {
  Buffer chunk;
  for (uint64_t done = 0; done < staged.size(); done += chunk.size()) {
    chunk.resize(static_cast<size_t>(std::min<uint64_t>(kMiB, staged.size() - done)));
    staged.readBack(done, chunk.span());
    file.writeAt(start + done, chunk.view());
  }
}

}  // namespace

ZipAppender::ZipAppender(const std::string& path, const os::Control& control)
    : access_(openLocked(path, control)), archive_(zip::Archive::open(access_, path, control)) {
  if (archive_->isSplit()) fail(code::kUnsupported, "entries cannot be appended to a split archive");
  for (const zip::Entry& entry : archive_->entries())
    withContext({}, entry.name, [&] { entry.checkFitsItsSpace(); });
}

void ZipAppender::install(os::OutputFile& staged) {
  os::File& file = access_->file();
  const uint64_t start = archive_->directoryStart();
  const uint64_t newEnd = start + staged.size();
  const Buffer overwritten =
      access_->readRange(start, static_cast<size_t>(std::min(newEnd, access_->size()) - start));
  const uint64_t copyStart = (std::max(newEnd, access_->size()) / kPageSize + 1) * kPageSize;
  try {
    file.writeAt(copyStart, oldDirectoryAt(copyStart, *archive_).view());
    file.sync();
    copyIn(staged, file, start);
    file.sync();
    file.truncate(newEnd);
  } catch (const std::exception&) {
    // These blocks are allocated already, so this works on a full disk. If it fails too, the copy stands.
    file.writeAt(start, overwritten.view());
    file.truncate(access_->size());
    throw;
  }
  file.sync();
}

}  // namespace zipwright::jobs
