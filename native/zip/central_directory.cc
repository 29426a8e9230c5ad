#include "zip/central_directory.h"

#include <algorithm>

#include "base/little_endian.h"
#include "base/tables.h"
#include "zip/entry_spaces.h"
#include "zip/extra_fields.h"
#include "zip/limits.h"
#include "zip/local_header.h"
#include "zip/prefix.h"
#include "zip/wrapped_offsets.h"

namespace zipwright::zip {
namespace {

uint64_t volumeStart(const std::vector<uint64_t>& volumeStarts, uint32_t volume) {
  if (volumeStarts.empty()) return 0;
  if (volume >= volumeStarts.size())
    fail(code::kCorrupt,
         "the directory refers to volume " + std::to_string(volume + uint64_t{1}) + ", which is not there");
  return volumeStarts[volume];
}

// 4.5.3: the field holds only the values that did not fit, in a fixed order.
void applyZip64(Entry& entry, uint32_t& volume) {
  const auto field = extra::find(entry.extra, extra::kZip64);
  if (!field) return;
  FieldReader values(*field, "the ZIP64 field");
  for (uint64_t* value : {&entry.size, &entry.compressedSize, &entry.offset}) {
    if (*value == kMax32) *value = values.u64();
    checkZip64Value(*value);
  }
  if (volume == kMax16 && values.remaining() >= 4) volume = values.u32();
}

// 4.3.12, after the signature.
Entry readRecord(FieldReader& fields, const std::vector<uint64_t>& volumeStarts) {
  Entry entry;
  entry.madeBy = fields.u16();
  entry.versionNeeded = fields.u16();
  entry.flags = fields.u16();
  entry.method = fields.u16();
  entry.dosTime = fields.u32();
  entry.crc = fields.u32();
  entry.compressedSize = fields.u32();
  entry.size = fields.u32();
  const uint16_t nameLength = fields.u16();
  const uint16_t extraLength = fields.u16();
  const uint16_t commentLength = fields.u16();
  uint32_t volume = fields.u16();
  entry.internalAttributes = fields.u16();
  entry.externalAttributes = fields.u32();
  entry.offset = fields.u32();
  entry.name = asText(fields.bytes(nameLength));
  entry.extra = fields.bytes(extraLength);
  entry.comment = asText(fields.bytes(commentLength));
  withContext({}, entry.name, [&] { applyZip64(entry, volume); });
  entry.offset += volumeStart(volumeStarts, volume);
  return entry;
}

[[noreturn]] void failNoDirectoryAt(const RandomAccess& file, const EndRecords& end, uint64_t offset) {
  if (end.zip64 && hasSignatureAt(file, 0, signature::kLocalHeader)) {
    const Buffer header = file.readRange(0, 8);
    if ((loadLittle<uint16_t>(header.data() + 6) & flag::kStrongEncryption) != 0) {
      fail(code::kUnsupported, "PKWARE's encrypted central directory is not supported");
    }
  }
  fail(code::kCorrupt,
       "expected the central directory at offset " + std::to_string(offset) + ", found something else");
}

// The directory ends where the end records begin. Comparing that with its declared place gives the
// number of bytes added in front, by which every offset is wrong. When the two agree nothing is read here,
// since that could cost a request.
uint64_t locate(const RandomAccess& file, const EndRecords& end, uint64_t declaredStart) {
  if (end.directorySize > end.start)
    fail(code::kCorrupt, "the end record claims a directory larger than the file");
  const uint64_t adjoining = end.start - end.directorySize;
  if (end.directorySize == 0 || adjoining == declaredStart ||
      hasSignatureAt(file, adjoining, signature::kCentralHeader))
    return adjoining;
  if (declaredStart < adjoining && hasSignatureAt(file, declaredStart, signature::kCentralHeader))
    return declaredStart;
  failNoDirectoryAt(file, end, adjoining);
}

// Zeros after a stray signature read as an empty archive, which would hide the real content.
bool isStrayEmptyRecord(const RandomAccess& file, const EndRecords& end, uint64_t declaredStart) {
  if (end.directorySize > 0 || end.start == declaredStart) return false;
  return end.end != file.size() || hasSignatureAt(file, 0, signature::kLocalHeader);
}

void checkCount(CentralDirectory& directory, const EndRecords& end) {
  const uint64_t found = directory.entries.size();
  if (found == end.entryCount) return;
  const std::string mismatch = "the end record declares " + std::to_string(end.entryCount) +
                               " entries, and the directory holds " + std::to_string(found);
  if (found < end.entryCount) fail(code::kCorrupt, mismatch);
  directory.tolerated.push_back(mismatch);
}

void noteUntidiness(CentralDirectory& directory, const RandomAccess& file, const EndRecords& end,
                    uint64_t declaredStart) {
  auto& notes = directory.tolerated;
  if (directory.start != declaredStart) {
    notes.push_back("every offset is wrong by " +
                    std::to_string(static_cast<int64_t>(directory.start - declaredStart)) +
                    " bytes, as when data is added in front");
  }
  if (directory.start + end.directorySize != end.start)
    notes.emplace_back("there are bytes between the directory and the end record");
  if (end.end < file.size())
    notes.push_back(std::to_string(file.size() - end.end) + " bytes follow the end record");
  if (end.commentCut) notes.emplace_back("the archive's comment is cut short");
}

}  // namespace

CentralDirectory readCentralDirectory(const RandomAccess& file, const EndRecords& end,
                                      const std::vector<uint64_t>& volumeStarts, uint64_t maxEntries) {
  CentralDirectory directory;
  if (end.directoryOffset > kLargestNumber) fail(code::kCorrupt, "the end record holds an impossible offset");
  const uint64_t declaredStart = volumeStart(volumeStarts, end.directoryVolume) + end.directoryOffset;
  directory.start = locate(file, end, declaredStart);
  if (isStrayEmptyRecord(file, end, declaredStart))
    fail(code::kNotAnArchive, "not a ZIP archive: it has no end record");
  const uint64_t shift = directory.start - declaredStart;
  const bool wrapped = directory.start > declaredStart && haveOffsetsWrapped(file, end, shift);
  if (directory.start > declaredStart && !wrapped) checkIsOutermost(file, shift, end);
  checkDirectorySize(end.directorySize);
  const uint64_t possibleCount = std::min(end.entryCount, end.directorySize / kCentralHeaderSize);
  checkEntryCount(possibleCount, maxEntries);

  reserveOwnMappingIfLarge(directory.bytes, static_cast<size_t>(end.directorySize));
  file.readAt(directory.start, directory.bytes.extend(static_cast<size_t>(end.directorySize)));
  if (end.directorySize > 0 && signatureAt(directory.bytes.view(), 0) != signature::kCentralHeader)
    failNoDirectoryAt(file, end, directory.start);
  reserveOwnMappingIfLarge(directory.entries, static_cast<size_t>(possibleCount));
  directory.entries.reserve(static_cast<size_t>(possibleCount));
  FieldReader fields(directory.bytes.view(), "the central directory");
  while (fields.remaining() > 0) {
    const uint32_t found = fields.u32();
    if (found == signature::kDigitalSignature) break;
    if (found != signature::kCentralHeader) {
      fail(code::kCorrupt, "record " + std::to_string(directory.entries.size() + 1) +
                               " of the central directory is damaged: expected signature " +
                               hex32(signature::kCentralHeader) + ", found " + hex32(found));
    }
    Entry& entry = directory.entries.emplace_back(readRecord(fields, volumeStarts));
    if (!wrapped) entry.offset += shift;
    checkEntryCount(directory.entries.size(), maxEntries);
  }
  checkCount(directory, end);
  if (wrapped) unwrapOffsets(file, directory);
  assignSpaces(file, directory);
  noteUntidiness(directory, file, end, wrapped ? directory.start : declaredStart);
  return directory;
}

}  // namespace zipwright::zip
