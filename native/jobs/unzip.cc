#include "jobs/unzip.h"

#include <algorithm>
#include <chrono>
#include <unordered_set>

#include "base/ascii.h"
#include "extract/safe_path.h"
#include "os/pump.h"

namespace zipwright::jobs {
namespace {

using extract::Destination;

// Threads take runs of neighbouring entries, so that each mostly has a folder, and its lock, to itself.
constexpr uint64_t kBatchBytes = kMiB;
constexpr size_t kBatchItems = 64;

struct Batch {
  std::vector<const UnzipItem*> items;
  uint64_t bytes = 0;
};

// Returns whether the item is encrypted.
bool checkArchived(const UnzipItem& item) {
  const auto* archived = std::get_if<zip::ArchivedContent>(&item.content);
  if (archived == nullptr) return false;
  const zip::Entry& entry = archived->entry();
  if (item.type != os::FileType::Directory) {
    entry.checkReadable();
    return entry.has(zip::flag::kEncrypted);
  }
  if (entry.size > 0 && entry.compressedSize > 0 && (entry.crc != 0 || !entry.wrapping().hasCrc))
    fail(code::kCorrupt, "the entry is named as a directory but holds data");
  return false;
}

UnzipRequest checkAll(UnzipRequest request, os::Control& control) {
  uint64_t total = 0;
  uint64_t index = 0;
  bool passwordChecked = false;
  for (UnzipItem& item : request.items) {
    item.item.index = index++;
    total += item.size;
    std::string path;
    namingOnFailure(item, [&] {
      path = extract::safePath(item.item.path);
      if (path.empty() && item.type != os::FileType::Directory)
        fail(code::kUnsafePath, "the entry has no file name");
      if (checkArchived(item) && !std::exchange(passwordChecked, true))
        zip::openContent(item.content, request.password);
    });
    item.item.path = std::move(path);
  }
  control.setTotal(total);
  return request;
}

// Alike for names that a file system may take for one. Windows and macOS also fold case outside ASCII.
size_t collisionKey(const std::string& path) {
  std::string folded = lowerAscii(path);
#if defined(_WIN32) || defined(__APPLE__)
  std::erase_if(folded, [](char c) { return (c & 0x80) != 0; });
#endif
  // Names could otherwise be chosen to share one bucket of a table. An odd factor keeps unequal hashes
  // unequal.
  static const auto factor =
      static_cast<size_t>(std::chrono::steady_clock::now().time_since_epoch().count()) | 1;
  return std::hash<std::string>()(folded) * factor;
}

void addToBatches(std::vector<Batch>& batches, const UnzipItem& item) {
  if (batches.empty() || batches.back().items.size() == kBatchItems ||
      batches.back().bytes + item.size > kBatchBytes)
    batches.emplace_back();
  batches.back().items.push_back(&item);
  batches.back().bytes += item.size;
}

// A long entry that started last would leave the other threads idle.
void putLongEntriesFirst(std::vector<Batch>& batches) {
  std::stable_sort(batches.begin(), batches.end(), [](const Batch& a, const Batch& b) {
    return std::max(a.bytes, kBatchBytes) > std::max(b.bytes, kBatchBytes);
  });
}

void report(const extract::Item& item, bool extracted, os::Control& control) {
  control.countEntry();
  control.raise(extracted ? "Unzipped" : "Skipped", {item.index});
}

}  // namespace

UnzipSession::UnzipSession(UnzipRequest request, os::Control& control)
    : request_(checkAll(std::move(request), control)),
      destination_(request_.directory, request_.options),
      isRepeat_(size()) {
  Destination::Workspace workspace(destination_);
  std::unordered_set<size_t> seen(size());
  for (const UnzipItem& item : request_.items) {
    control.checkCancelled();
    if (item.type == os::FileType::Directory) {
      report(item.item, destination_.addDirectory(item.item, workspace), control);
      continue;
    }
    destination_.addParents(item.item, workspace);
    isRepeat_[item.item.index] = !seen.insert(collisionKey(item.item.path)).second;
  }
}

void UnzipSession::extract(size_t first, size_t count, os::Control& control) {
  std::vector<Batch> batches;
  Batch repeats;
  for (size_t index = first; index < first + count; ++index) {
    const UnzipItem& item = request_.items.at(index);
    if (item.type == os::FileType::Directory) continue;
    isRepeat_[index] ? repeats.items.push_back(&item) : addToBatches(batches, item);
  }
  putLongEntriesFirst(batches);
  const auto extractBatch = [&](const Batch& batch) {
    Destination::Workspace workspace(destination_);
    for (const UnzipItem* item : batch.items)
      namingOnFailure(*item, [&] { extractItem(*item, workspace, control); });
  };
  os::parallelFor(control.threads(), batches.size(), [&](size_t index) { extractBatch(batches[index]); });
  extractBatch(repeats);
}

void UnzipSession::extractItem(const UnzipItem& item, Destination::Workspace& workspace,
                               os::Control& control) {
  std::shared_ptr<Source> source;
  const auto open = [&]() -> Source& {
    source = zip::openContent(item.content, request_.password, control.threads()).source;
    return *source;
  };
  if (item.type == os::FileType::Symlink) {
    // One byte over the limit is enough for the link to be refused.
    Buffer target(static_cast<size_t>(std::min<uint64_t>(item.size, extract::kMaxLinkTarget)) + 1);
    target.resize(open().read(target.span()));
    destination_.addSymlink(item.item, std::string(asText(target.view())));
    control.advance(item.size);
    return;
  }
  const bool written = destination_.addFile(item.item, item.size, open, workspace, control);
  if (!written) control.advance(item.size);
  report(item.item, written, control);
}

extract::Report UnzipSession::finish(os::Control& control) {
  return destination_.finish(control,
                             [&](const extract::Item& item, bool made) { report(item, made, control); });
}

extract::Report unzip(UnzipRequest request, os::Control& control) {
  UnzipSession session(std::move(request), control);
  session.extract(0, session.size(), control);
  return session.finish(control);
}

void testItems(const std::vector<UnzipItem>& items, const zip::Password& password, os::Control& control) {
  std::vector<Batch> batches;
  uint64_t total = 0;
  for (const UnzipItem& item : items) {
    namingOnFailure(item, [&] { checkArchived(item); });
    total += item.size;
    addToBatches(batches, item);
  }
  control.setTotal(total);
  os::parallelFor(control.threads(), batches.size(), [&](size_t index) {
    Buffer chunk(512 * kKiB);
    for (const UnzipItem* item : batches[index].items) {
      namingOnFailure(*item, [&] {
        if (item->type == os::FileType::Directory) return;
        const auto opened = zip::openContent(item->content, password, control.threads());
        os::ProgressSource source(*opened.source, control);
        while (source.read(chunk.span()) == chunk.size()) {
        }
      });
      control.countEntry();
    }
  });
}

}  // namespace zipwright::jobs
