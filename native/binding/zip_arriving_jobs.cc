// The jobs of ts/seam/zip-arriving.ts.

#include "binding/zip_records.h"
#include "generated/zip_arriving.h"

namespace zipwright::binding {
namespace {

std::shared_ptr<const zip::Archive> windowOn(const zip::Archive& archive,
                                             std::vector<zip::HeldRange> ranges) {
  uint64_t heldBytes = 0;
  for (const zip::HeldRange& range : ranges) heldBytes += range.bytes.view.size();
  return archive.withBytes(std::make_shared<zip::HeldRanges>(archive.bytes().size(), std::move(ranges)),
                           heldBytes);
}

OpenZipRangesResult openZipRanges(OpenZipRangesParams& params, os::Control& control) {
  try {
    const auto archive =
        zip::Archive::openRemote(std::make_shared<zip::HeldRanges>(params.size, std::move(params.ranges)),
                                 params.label, control, params.maxEntries)
            ->withDictionaryLimit(params.maxDictionarySize);
    // The directory has its own copy of the ranges that it needs.
    const auto noRanges = std::make_shared<zip::HeldRanges>(params.size, std::vector<zip::HeldRange>());
    return {.opened = describeArchive(archive->withBytes(noRanges, archive->heldBytes()))};
  } catch (const zip::MissingRange& missing) {
    return {.missing = {missing.offset, missing.size}};
  }
}

std::shared_ptr<const zip::Archive> openWindow(OpenWindowParams& params, os::Control& /*control*/) {
  return windowOn(*params.archive, std::move(params.ranges));
}

Span locateStored(const LocateStoredParams& params, os::Control& /*control*/) {
  const zip::Archive& archive = *params.entry.archive;
  const zip::Entry& entry = params.entry.entry();
  return withContext(archive.path(), entry.name, [&] {
    entry.checkFitsItsSpace();
    // As if it had no data, which would be read along with the header, and may not be at hand.
    zip::Entry header = entry;
    header.spaceEnd -= std::exchange(header.compressedSize, 0);
    return Span{zip::StoredBytes(archive, header).start(), entry.compressedSize};
  });
}

Buffer readArchiveBytes(const ReadArchiveBytesParams& params, os::Control& /*control*/) {
  return withContext(params.archive->path(), {}, [&] {
    return params.archive->bytes().readRange(params.offset, static_cast<size_t>(params.length));
  });
}

std::shared_ptr<zip::Scanner> openZipScanner(const OpenZipScannerParams& params, os::Control& /*control*/) {
  return std::make_shared<zip::Scanner>(params.maxEntries);
}

ScanZipResult scanZip(const ScanZipParams& params, os::Control& /*control*/) {
  zip::Scanner& scanner = *params.scanner;
  ScanZipResult result;
  zip::TimeReader times;
  try {
    scanner.feed(params.input.view, params.inputEnded);
    while (const auto part = scanner.next()) {
      ScannedPart scanned{.stored = Buffer(part->stored), .sums = part->sums};
      if (!part->header.empty())
        scanned.header =
            ScannedHeader{Buffer(part->header), describeEntry(zip::scannedEntry(part->header), times)};
      result.parts.push_back(std::move(scanned));
    }
    if (params.inputEnded) result.tolerated = scanner.tolerated();
  } catch (const Error& error) {
    result.failure = {error.code, error.message, error.entry};
  }
  return result;
}

std::shared_ptr<jobs::EntryFeed> feedArchived(const FeedArchivedParams& params, os::Control& /*control*/) {
  return withContext(params.entry.archive->path(), params.name, [&] {
    return std::make_shared<jobs::EntryFeed>(params.entry, params.name, params.password);
  });
}

std::shared_ptr<jobs::EntryFeed> feedScanned(const FeedScannedParams& params, os::Control& /*control*/) {
  return std::make_shared<jobs::EntryFeed>(
      params.header.view, params.name, params.path, params.password,
      params.maxDictionarySize.value_or(codec::kDefaultMaxDictionarySize));
}

DecodeFedResult decodeFed(const DecodeFedParams& params, os::Control& control) {
  DecodeFedResult result;
  params.feed->feed(params.stored.view, params.sums);
  result.state = params.feed->decode(result.bytes, static_cast<size_t>(params.size), control.threads());
  return result;
}

// TypeScript keeps short input in memory itself.
std::shared_ptr<os::Spool> openSpool(const OpenSpoolParams& params, os::Control& /*control*/) {
  return std::make_shared<os::Spool>(params.directory, 0);
}

void writeSpool(const WriteSpoolParams& params, os::Control& /*control*/) {
  params.spool->write(params.bytes.view);
}

std::shared_ptr<const RandomAccess> finishSpool(const FinishSpoolParams& params, os::Control& /*control*/) {
  return params.spool;
}

OpenedArchive openZipSpool(const OpenZipSpoolParams& params, os::Control& control) {
  const auto archive = zip::Archive::open(params.spool, {}, control, params.maxEntries)
                           ->withDictionaryLimit(params.maxDictionarySize);
  return describeArchive(archive->withBytes(params.spool, archive->directoryBytes()));
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/zip_arriving_table.h"
