#include <cstdlib>

#include "base/error.h"
#include "codec/crc32.h"
#include "tar/scanner.h"

using namespace zipwright;

namespace {

// A digest of all that the reader finds, or of how it fails.
uint32_t readInPieces(ByteView archive, size_t pieceSize, bool concatenated) {
  using Found = tar::Reader::Found;
  tar::Reader reader(concatenated);
  uint64_t contents = 0;
  uint32_t digest = 0;
  try {
    while (!archive.empty()) {
      ByteView piece = archive.first(std::min(pieceSize, archive.size()));
      archive = archive.subspan(piece.size());
      for (Found found = reader.next(piece); found != Found::Nothing; found = reader.next(piece)) {
        if (found == Found::EntryStart) contents = 0;
        if (found == Found::Hole) contents += reader.hole();
        if (found == Found::Data) contents += reader.data().size();
        // Limits trust an entry's size, holes included.
        if (contents > reader.entry().size || (found == Found::EntryEnd && contents != reader.entry().size))
          std::abort();
        digest = codec::crc32(found == Found::Data ? reader.data() : asBytes(reader.entry().name), digest);
      }
    }
    reader.finish();
    digest += static_cast<uint32_t>(reader.tail());
  } catch (const Error& error) {
    digest = codec::crc32(asBytes(error.message), digest);
  }
  return digest;
}

// A digest of the names and data in the scanner's blocks, or 0 for a failure.
uint32_t scanInPieces(ByteView archive, size_t pieceSize, bool concatenated) {
  constexpr uint64_t kMostDecoded = 16 * kMiB;
  tar::Scanner scanner(std::nullopt, {.concatenated = concatenated});
  tar::Block block;
  uint32_t digest = 0;
  try {
    do {
      const ByteView piece = archive.first(std::min(pieceSize, archive.size()));
      archive = archive.subspan(piece.size());
      scanner.feed({piece, nullptr}, archive.empty());
      while (scanner.scan(block, {})) {
        for (const tar::Part& part : block.parts) {
          if (part.offset + part.size > block.bytes.size()) std::abort();
          if (part.entry) digest = codec::crc32(asBytes(part.entry->name), digest);
          digest = codec::crc32(block.bytes.view().subspan(part.offset, part.size), digest);
        }
        if (scanner.bytesDecoded() > kMostDecoded) return 0;
      }
      scanner.checkFailure();
    } while (!archive.empty());
  } catch (const Error&) {
    return 0;
  }
  return digest;
}

// Random changes would rarely get past a header's checksum.
void repairChecksums(MutableBytes archive) {
  constexpr size_t kChecksumOffset = 148;
  for (; archive.size() >= tar::kBlockSize; archive = archive.subspan(tar::kBlockSize)) {
    const MutableBytes field = archive.subspan(kChecksumOffset, 8);
    if (field.back() != ' ') continue;
    std::fill(field.begin(), field.end(), ' ');
    unsigned sum = 0;
    for (const uint8_t byte : archive.first(tar::kBlockSize)) sum += byte;
    for (size_t digit = 6; digit-- > 0; sum /= 8) field[digit] = '0' + sum % 8;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  Buffer archive(ByteView(data, size));
  repairChecksums(archive.span());
  const bool concatenated = size % 2 == 1;
  for (const auto digestOf : {readInPieces, scanInPieces}) {
    if (digestOf(archive.view(), size, concatenated) !=
        digestOf(archive.view(), 1 + size % 700, concatenated))
      std::abort();
  }
  return 0;
}
