#include "sevenzip/header_writer.h"

#include <algorithm>
#include <bit>

#include "base/little_endian.h"
#include "base/utf8.h"
#include "codec/crc32.h"
#include "os/file.h"
#include "sevenzip/format.h"

namespace zipwright::sevenzip {
namespace {

constexpr uint8_t kAllDefined = 1;
constexpr uint8_t kInline = 0;

class HeaderBuilder : public Buffer {
 public:
  FieldWriter fields() { return FieldWriter(*this); }
  void byte(uint64_t value) { fields().u8(value); }

  // "UINT64" of 7zFormat.txt.
  void number(uint64_t value) {
    unsigned following = 0;
    while (following < 8 && value >> (7 * (following + 1)) != 0) ++following;
    byte((0xFF00U >> following) | (following < 8 ? value >> (8 * following) : 0));
    for (unsigned i = 0; i < following; ++i) byte(value >> (8 * i));
  }

  void sizedBytes(ByteView bytes) {
    number(bytes.size());
    append(bytes);
  }

  void record(uint8_t id, const Buffer& contents) {
    byte(id);
    sizedBytes(contents.view());
  }

  // Left out when no bit is set.
  void bitsRecord(uint8_t id, const std::vector<bool>& bits) {
    if (std::find(bits.begin(), bits.end(), true) == bits.end()) return;
    std::vector<uint8_t> packed((bits.size() + 7) / 8);
    for (size_t i = 0; i < bits.size(); ++i)
      packed[i / 8] |= static_cast<uint8_t>(bits[i] ? 0x80U >> (i % 8) : 0);
    byte(id);
    sizedBytes(packed);
  }
};

void writeCoders(HeaderBuilder& out, const std::vector<WrittenCoder>& coders) {
  out.number(coders.size());
  for (const WrittenCoder& coder : coders) {
    const unsigned idSize = std::max(1U, (static_cast<unsigned>(std::bit_width(coder.method)) + 7) / 8);
    out.byte(idSize | (coder.properties.empty() ? 0U : coder_flag::kHasProperties));
    for (unsigned i = idSize; i > 0; --i) out.byte(coder.method >> (8 * (i - 1)));
    if (!coder.properties.empty()) out.sizedBytes(asBytes(coder.properties));
  }
  // Each coder's input is the output of the one before.
  for (size_t i = 1; i < coders.size(); ++i) {
    out.number(i);
    out.number(i - 1);
  }
}

// "PackInfo", and "Coders Info" up to its CRCs.
void writeBlocks(HeaderBuilder& out, std::span<const WrittenBlock> blocks, uint64_t offset) {
  out.byte(property::kPackInfo);
  out.number(offset);
  out.number(blocks.size());
  out.byte(property::kSize);
  for (const WrittenBlock& block : blocks) out.number(block.packedSize);
  out.fields().u8(property::kEnd).u8(property::kUnpackInfo).u8(property::kFolder);
  out.number(blocks.size());
  out.byte(kInline);
  for (const WrittenBlock& block : blocks) writeCoders(out, block.coders);
  out.byte(property::kUnpackSizes);
  for (const WrittenBlock& block : blocks) {
    for (const WrittenCoder& coder : block.coders) out.number(coder.outputSize);
  }
}

void writeSubstreams(HeaderBuilder& out, const std::vector<WrittenBlock>& blocks,
                     const std::vector<WrittenEntry>& entries) {
  HeaderBuilder sizes;
  HeaderBuilder crcs;
  out.fields().u8(property::kSubstreams).u8(property::kSubstreamCounts);
  size_t next = 0;
  for (const WrittenBlock& block : blocks) {
    uint64_t count = 0;
    for (uint64_t left = block.size(); left > 0;) {
      const WrittenEntry& entry = entries.at(next++);
      if (entry.size == 0) continue;
      ++count;
      crcs.fields().u32(entry.crc);
      left -= entry.size;
      if (left > 0) sizes.number(entry.size);
    }
    out.number(count);
  }
  if (!sizes.empty()) out.fields().u8(property::kSize).bytes(sizes.view());
  out.fields().u8(property::kCrc).u8(kAllDefined).bytes(crcs.view()).u8(property::kEnd);
}

// A byte that is not part of valid UTF-8 becomes a private character, which 7-Zip turns back on Unix.
void writeName(FieldWriter out, std::string_view name) {
  constexpr uint32_t kRawByteBase = 0xEF00;
  while (!name.empty()) {
    const auto first = static_cast<uint8_t>(name[0]);
    const auto leadingOnes = static_cast<unsigned>(std::countl_one(first));
    const std::string_view character = name.substr(0, std::max(leadingOnes, 1U));
    const bool isValid = isUtf8(character);
    uint32_t point = isValid ? first & (0x7FU >> leadingOnes) : kRawByteBase + first;
    for (size_t i = 1; isValid && i < character.size(); ++i)
      point = point << 6 | (static_cast<uint8_t>(character[i]) & 0x3FU);
    name.remove_prefix(isValid ? character.size() : 1);
    if (point < 0x10000)
      out.u16(point);
    else
      out.u16(0xD800 + ((point - 0x10000) >> 10)).u16(0xDC00 + (point & 0x3FF));
  }
  out.u16(0);
}

void writeEntries(HeaderBuilder& out, const std::vector<WrittenEntry>& entries) {
  std::vector<bool> hasNoStream;
  std::vector<bool> isEmptyFile;
  HeaderBuilder names;
  HeaderBuilder times;
  HeaderBuilder attributes;
  names.byte(kInline);
  times.fields().u8(kAllDefined).u8(kInline);
  attributes.fields().u8(kAllDefined).u8(kInline);
  for (const WrittenEntry& entry : entries) {
    hasNoStream.push_back(entry.size == 0);
    if (entry.size == 0) isEmptyFile.push_back((entry.attributes & os::attribute::kDirectory) == 0);
    writeName(names.fields(), entry.name);
    const int64_t ms = std::clamp<int64_t>(entry.modifiedMs + kMsFrom1601To1970, 0, INT64_MAX / kTicksPerMs);
    times.fields().u64(static_cast<uint64_t>(ms * kTicksPerMs));
    attributes.fields().u32(entry.attributes);
  }
  out.byte(property::kFiles);
  out.number(entries.size());
  out.bitsRecord(property::kEmptyStream, hasNoStream);
  out.bitsRecord(property::kEmptyFile, isEmptyFile);
  out.record(property::kNames, names);
  out.record(property::kModifiedTimes, times);
  out.record(property::kAttributes, attributes);
  out.byte(property::kEnd);
}

}  // namespace

Buffer encodeHeader(const std::vector<WrittenBlock>& blocks, const std::vector<WrittenEntry>& entries) {
  HeaderBuilder out;
  out.byte(property::kHeader);
  if (!blocks.empty()) {
    out.byte(property::kMainStreams);
    writeBlocks(out, blocks, 0);
    out.byte(property::kEnd);
    writeSubstreams(out, blocks, entries);
    out.byte(property::kEnd);
  }
  writeEntries(out, entries);
  out.byte(property::kEnd);
  return std::move(static_cast<Buffer&>(out));
}

Buffer encodeHeaderLocation(const WrittenBlock& block, uint64_t offset, uint32_t headerCrc) {
  HeaderBuilder out;
  out.byte(property::kEncodedHeader);
  writeBlocks(out, {&block, 1}, offset);
  out.fields().u8(property::kCrc).u8(kAllDefined).u32(headerCrc).u8(property::kEnd).u8(property::kEnd);
  return std::move(static_cast<Buffer&>(out));
}

Buffer encodeStartHeader(uint64_t headerOffset, ByteView header) {
  constexpr uint8_t kMinorVersion = 4;
  Buffer location;
  FieldWriter(location).u64(headerOffset).u64(header.size()).u32(codec::crc32(header));
  Buffer start;
  FieldWriter(start)
      .bytes(kSignature)
      .u8(0)
      .u8(kMinorVersion)
      .u32(codec::crc32(location.view()))
      .bytes(location.view());
  return start;
}

}  // namespace zipwright::sevenzip
