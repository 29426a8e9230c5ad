#include "sevenzip/archive.h"

#include <algorithm>

#include "codec/crc32.h"
#include "sevenzip/format.h"
#include "zip/limits.h"
#include "zip/local_header.h"

namespace zipwright::sevenzip {
namespace {

// 7-Zip's self-extractors are a few hundred kilobytes long.
constexpr uint64_t kLongestPrefix = 4 * kMiB;
constexpr size_t kSearchStep = 256 * kKiB;
constexpr size_t kStartCrcOffset = 8;
constexpr size_t kStartFieldsOffset = 12;

bool hasSignature(ByteView bytes) { return asText(bytes).starts_with(asText(kSignature)); }

bool hasValidStartCrc(ByteView start) {
  return loadLittle<uint32_t>(&start[kStartCrcOffset]) ==
         codec::crc32(start.subspan(kStartFieldsOffset, kStartHeaderSize - kStartFieldsOffset));
}

// A header compresses a thousandfold, so its size is held in proportion to the entries that are allowed.
// All of its names must also fit one string in JavaScript.
uint64_t maxHeaderSize(uint64_t maxEntries) {
  return std::min<uint64_t>(16 * kMiB + maxEntries * 4 * kKiB, 1000 * kMiB);
}

void checkHeaderSize(uint64_t size, uint64_t limit) {
  if (size <= limit) return;
  fail(code::kLimitExceeded, "the 7z header is larger than the limit of " + std::to_string(limit) + " bytes");
}

// Where the start header is: at 0, or behind a self-extractor's program.
std::optional<uint64_t> findStartHeader(const RandomAccess& file) {
  if (hasSignature(
          file.readRange(0, static_cast<size_t>(std::min<uint64_t>(file.size(), kStartHeaderSize))).view()))
    return 0;
  for (uint64_t offset = 0; offset < std::min(file.size(), kLongestPrefix); offset += kSearchStep) {
    const Buffer bytes = file.readRange(offset, static_cast<size_t>(std::min<uint64_t>(
                                                    file.size() - offset, kSearchStep + kStartHeaderSize)));
    for (size_t at = 0; at + kStartHeaderSize <= bytes.size(); ++at) {
      const ByteView rest = bytes.view().subspan(at);
      // The program holds the signature too, but not with a valid CRC after it.
      if (hasSignature(rest) && hasValidStartCrc(rest)) return offset + at;
      // A 7z archive after this would be an entry of a ZIP.
      if (rest[0] == 'P' && zip::looksLikeLocalHeader(rest)) return std::nullopt;
    }
  }
  return std::nullopt;
}

}  // namespace

Archive::Archive(const DecodingSetup& setup, std::string path, uint64_t maxEntries) : path_(std::move(path)) {
  withContext(path_, {}, [&] { load(setup, std::min(maxEntries, zip::kMaxEntries)); });
}

void Archive::load(const DecodingSetup& setup, uint64_t maxEntries) {
  const RandomAccess& file = *setup.file;
  const std::optional<uint64_t> start = findStartHeader(file);
  if (!start) fail(code::kNotAnArchive, "this is not a 7z archive: it has no start header");
  const uint64_t dataStart = *start + kStartHeaderSize;
  if (dataStart > file.size()) failTruncated(dataStart, file.size());
  const Buffer startHeader = file.readRange(*start, kStartHeaderSize);
  HeaderReader startFields(startHeader.view().subspan(kSignature.size()));
  if (const uint8_t version = startFields.u8(); version != 0)
    fail(code::kUnsupported, "expected version 0 of the 7z format, found " + std::to_string(version));
  if (!hasValidStartCrc(startHeader.view()))
    fail(code::kCorrupt, "the 7z start header is damaged, or its writer did not finish the archive");
  startFields.skip(kStartFieldsOffset - kSignature.size() - 1);
  const uint64_t offset = dataStart + std::min(startFields.u64(), zip::kLargestNumber);
  const uint64_t size = std::min(startFields.u64(), zip::kLargestNumber);
  if (offset + size > file.size()) failTruncated(offset + size, file.size());
  if (size == 0) return;

  checkHeaderSize(size, maxHeaderSize(maxEntries));
  bytes_ = file.readRange(offset, static_cast<size_t>(size));
  if (codec::crc32(bytes_.view()) != startFields.u32()) failHeader("is damaged: its CRC is wrong");
  HeaderReader fields(bytes_.view());
  if (fields.accept(property::kEncodedHeader)) {
    bytes_ = decodeHeader(readStreams(fields, {dataStart, offset, 1}), setup, maxHeaderSize(maxEntries));
    fields = HeaderReader(bytes_.view());
  }
  try {
    fields.expect(property::kHeader);
    header_ = readHeader(fields, {dataStart, offset, maxEntries});
  } catch (const Error& error) {
    // Some writers neither compress an encrypted header nor give it a CRC.
    if (!hasEncryptedHeader_ || setup.keys->isProven() || error.code == code::kAborted) throw;
    fail(code::kWrongPassword, "the password is wrong, or the encrypted header is damaged");
  }
  if (hasEncryptedHeader_) setup.keys->markProven();
}

void Archive::failTruncated(uint64_t expected, uint64_t found) const {
  fail(
      code::kCorrupt,
      std::string(path_.ends_with(".001") ? "a volume is missing or truncated" : "the archive is truncated") +
          ": expected " + std::to_string(expected) + " bytes, found " + std::to_string(found));
}

Buffer Archive::decodeHeader(const Streams& streams, const DecodingSetup& setup, uint64_t maxSize) {
  if (streams.substreams.size() != 1) failHeader("is encoded in more than one part, or in none");
  const Substream& contents = streams.substreams[0];
  checkHeaderSize(contents.size, maxSize);
  hasEncryptedHeader_ = streams.blocks[contents.block].isEncrypted;
  if (hasEncryptedHeader_ && !setup.keys)
    fail(code::kPasswordRequired, "the archive's names are encrypted, and no password was given");
  BlockDecoder decoder(streams, contents.block, setup);
  Buffer decoded;
  while (!decoder.read(contents, decoded, SIZE_MAX)) {
  }
  if (hasEncryptedHeader_ && decoder.hasProvenKey()) setup.keys->markProven();
  return decoded;
}

const Substream* Archive::contentsOf(size_t entry) const {
  const auto& substream = header_.entries.at(entry).substream;
  return substream ? &header_.streams.substreams[*substream] : nullptr;
}

uint64_t Archive::heldBytes() const {
  const Streams& streams = header_.streams;
  return bytes_.size() + std::span(header_.entries).size_bytes() +
         std::span(streams.substreams).size_bytes() + std::span(streams.blocks).size_bytes() +
         std::span(streams.packed).size_bytes();
}

}  // namespace zipwright::sevenzip
