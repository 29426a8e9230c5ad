#include "zip/archive.h"

#include "os/input_file.h"
#include "zip/prefix.h"
#include "zip/volumes.h"

namespace zipwright::zip {

std::shared_ptr<const Archive> Archive::openFile(const std::string& path, const os::Control& control,
                                                 uint64_t maxEntries) {
  if (path.ends_with(".001"))
    return open(std::make_shared<Volumes>(Volumes::numberedFrom(path)), path, control, maxEntries);
  return open(std::make_shared<os::FileAccess>(os::File::open(path)), path, control, maxEntries);
}

std::shared_ptr<const Archive> Archive::open(std::shared_ptr<const RandomAccess> bytes, std::string path,
                                             const os::Control& control, uint64_t maxEntries) {
  return loaded(std::move(bytes), std::move(path), false, control, maxEntries);
}

std::shared_ptr<const Archive> Archive::openRemote(std::shared_ptr<const RandomAccess> bytes,
                                                   std::string label, const os::Control& control,
                                                   uint64_t maxEntries) {
  return loaded(std::move(bytes), std::move(label), true, control, maxEntries);
}

std::shared_ptr<const Archive> Archive::loaded(std::shared_ptr<const RandomAccess> bytes, std::string path,
                                               bool isRemote, const os::Control& control,
                                               uint64_t maxEntries) {
  auto archive = std::make_shared<Archive>();
  archive->isRemote_ = isRemote;
  archive->path_ = std::move(path);
  archive->bytes_ = std::move(bytes);
  withContext(archive->path_, {}, [&] { archive->load(control, std::min(maxEntries, kMaxEntries)); });
  const bool isInMemory = archive->path_.empty() && !isRemote;
  archive->heldBytes_ = archive->directoryBytes() + (isInMemory ? archive->bytes_->size() : 0);
  return archive;
}

std::shared_ptr<const Archive> Archive::withBytes(std::shared_ptr<const RandomAccess> bytes,
                                                  uint64_t heldBytes) const {
  auto archive = std::make_shared<Archive>(*this);
  archive->heldBytes_ = heldBytes;
  archive->bytes_ = std::move(bytes);
  return archive;
}

std::shared_ptr<const Archive> Archive::withDictionaryLimit(std::optional<uint64_t> limit) const {
  auto archive = std::make_shared<Archive>(*this);
  archive->maxDictionarySize_ = limit.value_or(maxDictionarySize_);
  return archive;
}

void Archive::load(const os::Control& control, uint64_t maxEntries) {
  EndRecordFinder finder(*bytes_, control, isRemote_ ? kMaxTrailingBytesRemote : UINT64_MAX);
  std::optional<Error> firstFailure;
  uint64_t directoryBytesTried = 0;
  for (unsigned tried = 0; tried < kMaxEndRecordsTried && directoryBytesTried <= 2 * bytes_->size();
       ++tried) {
    std::optional<EndRecords> end = finder.next();
    if (!end) break;
    if (end->directorySize <= end->start) directoryBytesTried += end->directorySize;
    const bool endsFile = end->end == bytes_->size();
    try {
      loadFrom(std::move(*end), maxEntries);
      return;
    } catch (const InnerArchive& error) {
      throw firstFailure.value_or(error);
    } catch (const Error& error) {
      const bool mayBeStray =
          error.code == code::kCorrupt || error.code == code::kNotAnArchive || error.code == "ENOENT";
      if (!mayBeStray) throw;
      // A program that handles archives, such as a stub, has the signature in its code.
      const bool believable = endsFile || hasSignatureAt(*bytes_, 0, signature::kLocalHeader);
      if (believable && !firstFailure && error.code != code::kNotAnArchive) firstFailure = error;
    }
  }
  if (firstFailure) throw Error(*firstFailure);
  failWithoutEndRecord();
}

void Archive::loadFrom(EndRecords end, uint64_t maxEntries) {
  // Some writers number a lone volume 1, or leave all ones in the field.
  const bool selfContained = (end.lastVolume == 1 || end.lastVolume == kMax16) &&
                             end.directoryVolume == end.lastVolume &&
                             end.directoryOffset + end.directorySize == end.start &&
                             hasSignatureAt(*bytes_, 0, signature::kLocalHeader);
  std::shared_ptr<Volumes> volumes;
  if (end.lastVolume > 0) {
    try {
      if (path_.empty() || isRemote_)
        fail(code::kCorrupt,
             "this is the last volume of a split archive, which can only be opened from its files");
      volumes = std::make_shared<Volumes>(Volumes::splitBefore(path_, end.lastVolume));
      end.start += volumes->starts().back();
      end.end += volumes->starts().back();
    } catch (const Error&) {
      if (!selfContained) throw;
    }
  }
  directory_ = std::make_shared<CentralDirectory>(
      volumes ? readCentralDirectory(*volumes, end, volumes->starts(), maxEntries)
              : readCentralDirectory(*bytes_, end, {}, maxEntries));
  comment_ = std::move(end.comment);
  if (!volumes) return;
  split_ = true;
  bytes_ = std::move(volumes);
}

void Archive::failWithoutEndRecord() const {
  if (bytes_->size() == 0) fail(code::kNotAnArchive, "not a ZIP archive: the file is empty");
  if (beginsAsArchive(*bytes_))
    fail(code::kCorrupt, "the archive is truncated: it begins as a ZIP but has no end record");
  if (hasSignatureAt(*bytes_, 0, signature::kDescriptor)) {
    fail(code::kCorrupt,
         "this is the first volume of a split archive: open the last one, which ends in .zip");
  }
  fail(code::kNotAnArchive, "not a ZIP archive: it has no end record");
}

}  // namespace zipwright::zip
