// Opens a 7z archive and reads its entries twice: from memory, and as a remote archive whose bytes arrive a
// few at a time. Both must give the same. The password is the one that the tests use.

#include <algorithm>
#include <cstdlib>

#include "codec/crc32.h"
#include "sevenzip/entry_reader.h"
#include "sevenzip/format.h"

using namespace zipwright;

namespace {

// These keep each run short. Pieces of LZMA2 are looked for only in blocks over 2 MiB.
constexpr size_t kMostEntries = 16;
constexpr uint64_t kOutputLimit = 3 * kMiB;

// Random changes would rarely get past the CRCs of the two headers.
void repairCrcs(MutableBytes archive) {
  if (archive.size() < sevenzip::kStartHeaderSize) return;
  const MutableBytes rest = archive.subspan(sevenzip::kStartHeaderSize);
  const uint64_t offset = std::min<uint64_t>(loadLittle<uint64_t>(&archive[12]), rest.size());
  // A header may grow or shrink, if it is marked as running to the end.
  if (archive[7] % 2 == 0) storeLittle<uint64_t>(&archive[20], rest.size() - offset);
  const uint64_t size = std::min<uint64_t>(loadLittle<uint64_t>(&archive[20]), rest.size() - offset);
  storeLittle(&archive[28], codec::crc32(rest.subspan(offset, size)));
  storeLittle(&archive[8], codec::crc32(archive.subspan(12, 20)));
}

// The CRC of the contents, or nothing when the entry is refused.
std::optional<uint32_t> readEntry(sevenzip::EntryReader& reader, size_t index,
                                  const sevenzip::Substream& contents, ByteView archive, size_t pieceSize) {
  uint32_t crc = 0;
  uint64_t size = 0;
  reader.begin(index);
  for (bool isComplete = false; !isComplete;) {
    Buffer piece;
    try {
      isComplete = reader.read(piece, pieceSize);
    } catch (const zip::MissingRange& missing) {
      reader.setup().fetched->add({missing.offset, {archive.subspan(missing.offset, missing.size), nullptr}});
    } catch (const Error&) {
      return std::nullopt;
    }
    crc = codec::crc32(piece.view(), crc);
    size += piece.size();
  }
  if (size != contents.size || crc != contents.crc.value_or(crc)) std::abort();
  return crc;
}

// Every coder counts, since one may take in much more than it gives.
bool isShort(const sevenzip::Block& block) {
  return std::ranges::all_of(block.graph().coders,
                             [](const auto& coder) { return coder.outputSize <= kOutputLimit; });
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  // Shared, so that the usual key is derived once.
  static const auto keys = std::make_shared<sevenzip::Keys>(asBytes({"s\0e\0c\0r\0e\0t\0", 12}));
  Buffer bytes(ByteView(data, size));
  repairCrcs(bytes.span());
  const sevenzip::DecodingSetup local{.file = std::make_shared<MemoryAccess>(SharedBytes{bytes.view()}),
                                      .keys = keys,
                                      .threads = os::Threads(size % 8 == 0 ? 2 : 1),
                                      .maxDictionarySize = 32 * kMiB};
  std::shared_ptr<const sevenzip::Archive> archive;
  try {
    archive = std::make_shared<sevenzip::Archive>(local, "", 1000);
  } catch (const Error&) {
    return 0;
  }
  sevenzip::DecodingSetup remote = local;
  remote.file = remote.fetched = std::make_shared<sevenzip::FetchedRanges>(size);
  sevenzip::EntryReader whole(archive, local);
  sevenzip::EntryReader inPieces(archive, remote);
  for (size_t index = 0; index < std::min(archive->header().entries.size(), kMostEntries); ++index) {
    const sevenzip::Substream* contents = archive->contentsOf(index);
    if (contents == nullptr || !isShort(archive->header().streams.blocks.at(contents->block))) continue;
    const auto crc = readEntry(whole, index, *contents, bytes.view(), kOutputLimit);
    const auto again =
        readEntry(inPieces, index, *contents, bytes.view(), 1 + size % 700 + contents->size / 64);
    if (crc && again && crc != again) std::abort();
  }
  return 0;
}
