#include "zip/archive.h"

#include "os/input_file.h"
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
  auto archive = std::make_shared<Archive>();
  archive->path_ = std::move(path);
  archive->bytes_ = std::move(bytes);
  withContext(archive->path_, {}, [&] { archive->load(control, std::min(maxEntries, kMaxEntries)); });
  return archive;
}

std::shared_ptr<const Archive> Archive::withBytes(std::shared_ptr<const RandomAccess> bytes) const {
  auto archive = std::make_shared<Archive>(*this);
  archive->bytes_ = std::move(bytes);
  return archive;
}

void Archive::load(const os::Control& control, uint64_t maxEntries) {
  EndRecordFinder finder(*bytes_, control);
  std::optional<Error> firstFailure;
  uint64_t directoryBytesTried = 0;
  for (unsigned tried = 0; tried < kMaxEndRecordsTried && directoryBytesTried <= 2 * bytes_->size();
       ++tried) {
    std::optional<EndRecords> end = finder.next();
    if (!end) break;
    if (end->directorySize <= end->start) directoryBytesTried += end->directorySize;
    // A program that handles archives, such as a stub, has the signature in its code.
    const bool believable = end->end == bytes_->size() || hasSignatureAt(*bytes_, 0, signature::kLocalHeader);
    try {
      loadFrom(std::move(*end), maxEntries);
      return;
    } catch (const Error& error) {
      const bool mayBeStray =
          error.code == code::kCorrupt || error.code == code::kNotAnArchive || error.code == "ENOENT";
      if (!mayBeStray) throw;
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
      if (path_.empty())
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
  if (hasSignatureAt(*bytes_, 0, signature::kLocalHeader))
    fail(code::kCorrupt, "the archive is truncated: it begins as a ZIP but has no end record");
  if (hasSignatureAt(*bytes_, 0, signature::kDescriptor)) {
    fail(code::kCorrupt,
         "this is the first volume of a split archive: open the last one, which ends in .zip");
  }
  fail(code::kNotAnArchive, "not a ZIP archive: it has no end record");
}

}  // namespace zipwright::zip
