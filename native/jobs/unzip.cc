#include "jobs/unzip.h"

#include <algorithm>
#include <unordered_set>

#include "base/ascii.h"
#include "extract/safe_path.h"
#include "jobs/unzip_metadata.h"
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

// Alike for names that a file system may take for one. Windows and macOS also fold case outside ASCII.
size_t collisionKey(const std::string& path) {
  std::string folded = lowerAscii(path);
#if defined(_WIN32) || defined(__APPLE__)
  std::erase_if(folded, [](char c) { return (c & 0x80) != 0; });
#endif
  return extract::hashOfPath(folded);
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
    : request_(std::move(request)), journal_(request_.options), turns_(size()) {
  checkAll(control);
  findBareFolders();
  destination_ = std::make_unique<Destination>(request_.directory, journal_);
  makeFolders(control);
}

bool UnzipSession::attempt(const UnzipItem& item, const std::function<bool()>& action) {
  return withContext(zip::originOf(item.content), {}, [&] { return journal_.attempt(item.item, action); });
}

void UnzipSession::settle(size_t index, bool extracted, os::Control& control) {
  turns_[index] = Turn::Settled;
  report(request_.items[index].item, extracted, control);
}

void UnzipSession::checkAll(os::Control& control) {
  uint64_t total = 0;
  // Whoever keeps going wants the entries that need no password, or another.
  bool checksPassword = request_.hasBytesAtHand && !request_.options.keepGoing;
  for (size_t index = 0; index < size(); ++index) {
    UnzipItem& item = request_.items[index];
    item.item.index = index;
    const bool isUsable = attempt(item, [&] {
      if (checkArchived(item) && std::exchange(checksPassword, false))
        zip::openContent(item.content, request_.password);
      journal_.resolve(item.item, item.type == os::FileType::Directory);
      return true;
    });
    if (!isUsable) settle(index, false, control);
    total += isUsable ? item.size : 0;
  }
  control.setTotal(total);
}

// Some writers mark a folder by neither a slash nor an attribute. Only the names below it show what it is.
void UnzipSession::findBareFolders() {
  const auto isEmptyFile = [&](const UnzipItem& item) {
    return item.type == os::FileType::File && item.size == 0 && turns_[item.item.index] != Turn::Settled;
  };
  if (std::ranges::none_of(request_.items, isEmptyFile)) return;
  std::unordered_set<size_t> folders;
  for (const UnzipItem& item : request_.items) {
    if (turns_[item.item.index] == Turn::Settled) continue;
    std::string_view folder = item.item.path;
    if (item.type != os::FileType::Directory) folder = extract::parentOf(folder);
    // Names that imply more folders than this will be refused when those are made.
    while (!folder.empty() && folders.size() < extract::Allowance::mostFolders(size()) &&
           folders.insert(extract::hashOfPath(folder)).second)
      folder = extract::parentOf(folder);
  }
  for (UnzipItem& item : request_.items) {
    if (!isEmptyFile(item) || !folders.contains(extract::hashOfPath(item.item.path))) continue;
    item.type = os::FileType::Directory;
    item.item.permissions.reset();
    journal_.warn(item.item,
                  "the entry is an empty file, but other entries are inside it, so it became a folder");
  }
}

void UnzipSession::makeFolders(os::Control& control) {
  Destination::Workspace workspace(*destination_);
  std::unordered_set<size_t> seen(size());
  for (size_t index = 0; index < size(); ++index) {
    control.checkCancelled();
    if (turns_[index] == Turn::Settled) continue;
    UnzipItem& item = request_.items[index];
    const bool isFolder = item.type == os::FileType::Directory;
    const bool made = journal_.attempt(item.item, [&] {
      if (request_.options.preserve.any()) readOwnerAndMode(item);
      destination_->followFolderLinks(item.item.path, isFolder, workspace);
      isFolder ? destination_->addDirectory(item.item, workspace)
               : destination_->addParents(item.item, workspace);
      return true;
    });
    if (!made) control.advance(item.size);
    if (isFolder || !made) {
      settle(index, made, control);
    } else if (!seen.insert(collisionKey(item.item.path)).second) {
      turns_[index] = Turn::Repeat;
    }
  }
}

void UnzipSession::readLocalHeaders(size_t first, size_t count, const zip::Archive& window) {
  LateTimeReader times(window);
  for (size_t index = first; index < first + count; ++index) {
    UnzipItem& item = request_.items.at(index);
    times.correct(item);
    if (request_.options.preserve.any()) readOwnerAndMode(item, &window);
    if (item.type == os::FileType::Directory) destination_->updateDirectory(item.item);
  }
}

void UnzipSession::extract(size_t first, size_t count, const zip::Password& password, os::Control& control,
                           const std::shared_ptr<const zip::Archive>& window) {
  if (window) readLocalHeaders(first, count, *window);
  std::vector<Batch> batches;
  Batch repeats;
  for (size_t index = first; index < first + count; ++index) {
    const UnzipItem& item = request_.items.at(index);
    if (turns_[index] == Turn::Any) addToBatches(batches, item);
    if (turns_[index] == Turn::Repeat) repeats.items.push_back(&item);
  }
  putLongEntriesFirst(batches);
  const auto extractBatch = [&](const Batch& batch) {
    Destination::Workspace workspace(*destination_);
    for (const UnzipItem* item : batch.items) {
      if (window) {
        const size_t place = std::get<zip::ArchivedContent>(item->content).index;
        extractItem(*item, zip::ArchivedContent{window, place}, password, workspace, control);
      } else {
        extractItem(*item, item->content, password, workspace, control);
      }
    }
  };
  os::parallelFor(control.threads(), batches.size(), [&](size_t index) { extractBatch(batches[index]); });
  extractBatch(repeats);
}

void UnzipSession::extractItem(const UnzipItem& item, const zip::Content& content,
                               const zip::Password& password, Destination::Workspace& workspace,
                               os::Control& control) {
  control.beginEntry(item.item.path);
  std::shared_ptr<Source> source;
  const auto open = [&]() -> Source& {
    source = zip::openContent(content, password, control.threads()).source;
    return *source;
  };
  const bool isLink = item.type == os::FileType::Symlink;
  const bool added = attempt(item, [&] {
    if (!isLink) return destination_->addFile(item.item, item.size, open, workspace, control);
    // One byte over the limit is enough for the link to be refused.
    Buffer target(static_cast<size_t>(std::min<uint64_t>(item.size, extract::kMaxLinkTarget)) + 1);
    target.resize(open().read(target.span()));
    destination_->addSymlink(item.item, std::string(asText(target.view())));
    return true;
  });
  if (isLink || !source) control.advance(item.size);
  // A link is reported when it is made.
  if (!isLink || !added) report(item.item, added, control);
}

void UnzipSession::extractDecoded(std::span<const DecodedItem> items, os::Control& control) {
  Destination::Workspace workspace(*destination_);
  for (const auto& [index, bytes] : items)
    extractItem(request_.items.at(index), SharedBytes{bytes}, {}, workspace, control);
}

bool UnzipSession::write(size_t index, ByteView bytes, bool isLast,
                         std::optional<Destination::OpenFile>& file, os::Control& control) {
  if (turns_.at(index) == Turn::Settled) return false;
  const UnzipItem& item = request_.items[index];
  control.beginEntry(item.item.path);
  const bool written = attempt(item, [&] {
    if (item.type == os::FileType::Symlink) fail(code::kCorrupt, "the entry is far too long for a link");
    if (!file) {
      Destination::Workspace workspace(*destination_);
      if (auto begun = destination_->beginFile(item.item, workspace, false)) file.emplace(std::move(*begun));
    }
    if (!file) return false;
    file->write(bytes);
    return !isLast || destination_->endFile(*file);
  });
  if (written && !isLast) return true;
  file.reset();
  settle(index, written, control);
  return false;
}

void UnzipSession::giveUp(size_t index, const Error& error, os::Control& control) {
  file_.reset();
  if (turns_.at(index) == Turn::Settled) return;
  attempt(request_.items[index], [&]() -> bool { fail(error.code, error.message); });
  settle(index, false, control);
}

extract::Report UnzipSession::finish(os::Control& control) {
  destination_->finish(control, [&](const extract::Item& item, bool made) { report(item, made, control); });
  return journal_.take();
}

extract::Report unzip(UnzipRequest request, os::Control& control) {
  const zip::Password password = request.password;
  UnzipSession session(std::move(request), control);
  session.extract(0, session.size(), password, control);
  return session.finish(control);
}

extract::Report testItems(std::vector<UnzipItem> items, const zip::Password& password, os::Control& control,
                          bool keepGoing) {
  extract::Journal journal({.keepGoing = keepGoing});
  const auto attempt = [&](const UnzipItem& item, const std::function<void()>& action) {
    return namingOnFailure(item, [&] { return journal.attempt(item.item, [&] { return action(), true; }); });
  };
  std::vector<Batch> batches;
  uint64_t total = 0;
  uint64_t index = 0;
  for (UnzipItem& item : items) {
    item.item.index = index++;
    if (!attempt(item, [&] { checkArchived(item); })) continue;
    total += item.size;
    addToBatches(batches, item);
  }
  control.setTotal(total);
  os::parallelFor(control.threads(), batches.size(), [&](size_t batch) {
    Buffer chunk(512 * kKiB);
    for (const UnzipItem* item : batches[batch].items) {
      control.beginEntry(item->item.path);
      attempt(*item, [&] {
        if (item->type == os::FileType::Directory) return journal.countDirectory();
        const auto opened = zip::openContent(item->content, password, control.threads());
        os::ProgressSource source(*opened.source, control);
        while (source.read(chunk.span()) == chunk.size()) {
        }
        journal.countFile(item->size);
      });
      control.countEntry();
    }
  });
  return journal.take();
}

}  // namespace zipwright::jobs
