// The jobs of ts/seam/zip-read.ts.

#include "base/ascii.h"
#include "base/overloaded.h"
#include "binding/zip_records.h"
#include "codec/crc32.h"
#include "generated/zip_read.h"
#include "zip/local_fields.h"

namespace zipwright::binding {
namespace {

// Hashes a stored name, ignoring the kind of slash and a trailing one.
uint32_t hashOfName(std::string_view name) {
  if (name.ends_with('/') || name.ends_with('\\')) name.remove_suffix(1);
  if (name.find('\\') == std::string_view::npos) return codec::crc32(asBytes(name));
  std::string forward(name);
  std::ranges::replace(forward, '\\', '/');
  return codec::crc32(asBytes(forward));
}

OpenedArchive openZipFile(const OpenZipFileParams& params, os::Control& control) {
  return describeArchive(zip::Archive::openFile(params.path, control, params.maxEntries)
                             ->withDictionaryLimit(params.maxDictionarySize));
}

OpenedArchive openZipBytes(const OpenZipBytesParams& params, os::Control& control) {
  return describeArchive(
      zip::Archive::open(std::make_shared<MemoryAccess>(params.bytes), "", control, params.maxEntries)
          ->withDictionaryLimit(params.maxDictionarySize));
}

void checkLocalHeaders(const CheckLocalHeadersParams& params, os::Control& control) {
  zip::checkLocalHeaders(*params.archive, control);
}

Buffer readEntry(const ReadEntryParams& params, os::Control& control) {
  return jobs::ContentReader(toItem(params.item), params.password, control.threads()).readAll(control);
}

std::vector<Buffer> readNeighbours(const ReadNeighboursParams& params, os::Control& /*control*/) {
  return jobs::readNeighbours(params.archive, params.first, params.end);
}

Buffer readCompressed(const ReadCompressedParams& params, os::Control& control) {
  return jobs::readCompressed(toItem(params.item), params.password, control);
}

std::shared_ptr<jobs::ContentReader> openEntry(const OpenEntryParams& params, os::Control& control) {
  return std::make_shared<jobs::ContentReader>(toItem(params.item), params.password, control.threads());
}

Buffer readEntryChunk(const ReadEntryChunkParams& params, os::Control& /*control*/) {
  return params.reader->readChunk(static_cast<size_t>(params.size));
}

MeasureDeflatedResult measureDeflated(const MeasureDeflatedParams& params, os::Control& control) {
  const zip::DeflatedContent measured = jobs::measureDeflated(params.bytes, control);
  return {measured.size, measured.crc};
}

}  // namespace

zip::Content toContent(Content content) {
  return std::visit(
      Overloaded{[](DataContent& data) -> zip::Content { return std::move(data.bytes); },
                 [](StreamedContent&) -> zip::Content { return std::make_shared<zip::ChunkQueue>(); },
                 [](auto& other) -> zip::Content { return std::move(other); }},
      content);
}

jobs::UnzipItem toItem(UnzipItem item) {
  return {.item = {.path = std::move(item.name),
                   .modifiedMs = item.modifiedMs,
                   .permissions = item.permissions,
                   .dosAttributes = item.dosAttributes,
                   .hasPosixName = item.hasPosixName},
          .type = item.type,
          .size = item.size,
          .content = toContent(std::move(item.content))};
}

DirectoryRecord describeEntry(const zip::Entry& entry, zip::TimeReader& times) {
  const zip::Wrapping wrapping = entry.wrapping();
  return {.flags = entry.flags,
          .storedName = entry.name,
          .unicodeName = entry.unicodeName().value_or(""),
          .storedComment = entry.comment,
          .unicodeComment = entry.unicodeComment().value_or(""),
          .type = entry.type(),
          .method = wrapping.method,
          .encryption = wrapping.encryption,
          .crc = entry.crc,
          .compressedSize = entry.compressedSize,
          .size = entry.size,
          .modifiedMs = times.modifiedMs(entry.dosTime, entry.extra),
          .permissions = entry.permissions(),
          .dosAttributes = entry.dosAttributes(),
          .isText = (entry.internalAttributes & 1U) != 0,
          .hasPosixName = entry.hasPosixName(),
          .owner = zip::ownerIn(entry.extra),
          .offset = entry.offset,
          .space = entry.spaceEnd - std::min(entry.offset, entry.spaceEnd)};
}

OpenedArchive describeArchive(const std::shared_ptr<const zip::Archive>& archive) {
  OpenedArchive opened{.handle = archive,
                       .size = archive->bytes().size(),
                       .storedComment = archive->comment(),
                       .tolerated = archive->tolerated(),
                       .hasPlainNames = true};
  auto& encryptions = opened.encryptions;
  // With fewer names than this, decoding them all is as quick as hashing them.
  constexpr size_t kFewestHashed = 64;
  if (archive->entries().size() >= kFewestHashed) opened.nameHashes = Buffer();
  zip::TimeReader times;
  zip::LocalTimeFinder localTimes(*archive);
  for (const zip::Entry& entry : archive->entries()) {
    DirectoryRecord record = describeEntry(entry, times);
    if (const auto local = archive->isRemote() ? std::nullopt : localTimes.find(entry))
      record.modifiedMs = times.modifiedMs(entry.dosTime, local->view());
    opened.records.add(record);
    opened.hasPlainNames &= isAscii(entry.name) && entry.name.find('\\') == std::string_view::npos;
    if (opened.nameHashes)
      FieldWriter(*opened.nameHashes)
          .u32(hashOfName(record.unicodeName.empty() ? entry.name : record.unicodeName));
    opened.totalSize = std::min(opened.totalSize + entry.size, zip::kLargestNumber);
    if (std::find(encryptions.begin(), encryptions.end(), record.encryption) == encryptions.end())
      encryptions.push_back(record.encryption);
  }
  return opened;
}

}  // namespace zipwright::binding

#include "generated/zip_read_table.h"
