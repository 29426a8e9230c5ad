#include "jobs/append_zip.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include "os/input_file.h"

namespace zipwright::jobs {
namespace {

// A write that stays within one page is all or nothing, even under kill -9.
constexpr uint64_t kPageSize = 4 * kKiB;

std::shared_ptr<os::FileAccess> openLocked(const std::string& path, const os::Control& control) {
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
    control.checkCancelled();
    os::File file = os::File::open(path, os::File::Access::ReadWrite);
    if (file.tryLock()) return std::make_shared<os::FileAccess>(std::move(file));
  }
}

void adoptAll(zip::Writer& writer, const zip::Archive& archive) {
  for (const zip::Entry& entry : archive.entries()) writer.adopt(entry);
}

Buffer oldDirectoryAt(uint64_t offset, const zip::Archive& archive) {
  MemorySink sink;
  os::Control uncancellable;
  zip::Writer writer(sink, nullptr, {.startOffset = offset}, {});
  adoptAll(writer, archive);
  writer.finish(archive.comment(), uncancellable);
  return sink.take();
}

void copyIn(os::OutputFile& staged, os::File& file, uint64_t start) {
  Buffer chunk;
  for (uint64_t done = 0; done < staged.size(); done += chunk.size()) {
    chunk.resize(static_cast<size_t>(std::min<uint64_t>(kMiB, staged.size() - done)));
    staged.readBack(done, chunk.span());
    file.writeAt(start + done, chunk.view());
  }
}

void install(os::OutputFile& staged, os::FileAccess& access, const zip::Archive& archive) {
  os::File& file = access.file();
  const uint64_t start = archive.directoryStart();
  const uint64_t newEnd = start + staged.size();
  const Buffer overwritten =
      access.readRange(start, static_cast<size_t>(std::min(newEnd, access.size()) - start));
  const uint64_t copyStart = (std::max(newEnd, access.size()) / kPageSize + 1) * kPageSize;
  try {
    file.writeAt(copyStart, oldDirectoryAt(copyStart, archive).view());
    file.sync();
    copyIn(staged, file, start);
    file.sync();
    file.truncate(newEnd);
  } catch (const std::exception&) {
    // These blocks are allocated already, so this works on a full disk. If it fails too, the copy stands.
    file.writeAt(start, overwritten.view());
    file.truncate(access.size());
    throw;
  }
  file.sync();
}

}  // namespace

ZipReport appendToZip(const std::string& path, const ZipRequest& request, os::Control& control) {
  return withContext(path, {}, [&] {
    const auto access = openLocked(path, control);
    const auto archive = zip::Archive::open(access, path, control);
    if (archive->isSplit()) fail(code::kUnsupported, "entries cannot be appended to a split archive");
    for (const zip::Entry& entry : archive->entries())
      withContext({}, entry.name, [&] { entry.checkFitsItsSpace(); });

    os::OutputFile staged(path, request.output);
    zip::WriterOptions options = request.options;
    options.startOffset = archive->directoryStart();
    zip::Writer writer(staged, &staged, options, control.threads());
    adoptAll(writer, *archive);
    ZipReport report =
        writeAll(writer, request, request.comment.empty() ? archive->comment() : request.comment, control);
    install(staged, *access, *archive);
    return report;
  });
}

}  // namespace zipwright::jobs
