#include <cstdlib>

#include "base/error.h"
#include "codec/crc32.h"
#include "tar/reader.h"

using namespace zipwright;

namespace {

// A digest of all that the reader finds, or of how it fails.
uint32_t readInPieces(ByteView archive, size_t pieceSize) {
  using Found = tar::Reader::Found;
  tar::Reader reader;
  uint32_t digest = 0;
  try {
    while (!archive.empty()) {
      ByteView piece = archive.first(std::min(pieceSize, archive.size()));
      archive = archive.subspan(piece.size());
      for (Found found = reader.next(piece); found != Found::Nothing; found = reader.next(piece)) {
        digest = codec::crc32(found == Found::Data ? reader.data() : asBytes(reader.entry().name), digest);
      }
    }
    reader.finish();
  } catch (const Error& error) {
    digest = codec::crc32(asBytes(error.message), digest);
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
  if (readInPieces(archive.view(), size) != readInPieces(archive.view(), 1 + size % 700)) std::abort();
  return 0;
}
