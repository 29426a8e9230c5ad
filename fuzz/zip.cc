// Opens an archive, reads each entry whole and in pieces, then copies the entries raw into a new archive,
// which must read the same. The password is the one that the tests use.

#include <cstdlib>

#include "codec/crc32.h"
#include "extract/safe_path.h"
#include "zip/entry_reader.h"
#include "zip/times.h"
#include "zip/writer.h"

using namespace zipwright;

namespace {

using ArchivePointer = std::shared_ptr<const zip::Archive>;

// These keep each run short.
constexpr size_t kMostEntries = 16;
constexpr size_t kOutputLimit = 256 * kKiB;

ArchivePointer openBytes(ByteView bytes) {
  return zip::Archive::open(std::make_shared<MemoryAccess>(SharedBytes{bytes}), {}, os::Control());
}

// The CRC of the contents, or nothing when the entry is refused or too long.
std::optional<uint32_t> readEntry(const ArchivePointer& archive, size_t index, size_t pieceSize) {
  const zip::Entry& entry = archive->entries()[index];
  Buffer piece;
  uint32_t crc = 0;
  uint64_t size = 0;
  try {
    zip::EntryReader reader(archive, index, {"secret", "secret"}, {});
    do {
      piece.resize(pieceSize);
      piece.resize(reader.read(piece.span()));
      crc = codec::crc32(piece.view(), crc);
      size += piece.size();
      if (size >= kOutputLimit) return std::nullopt;
    } while (piece.size() == pieceSize);
  } catch (const Error&) {
    return std::nullopt;
  }
  if (size != entry.size || (entry.wrapping().hasCrc && crc != entry.crc)) std::abort();
  return crc;
}

void checkDescription(const zip::Entry& entry) {
  std::ignore = zip::TimeReader().modifiedMs(entry.dosTime, entry.extra);
  std::ignore = entry.unicodeComment();
  try {
    const std::string path = "/" + extract::safePath(entry.unicodeName().value_or(entry.name)) + "/";
    if (path.find("/../") != std::string::npos || (path.size() > 2 && path[1] == '/')) std::abort();
  } catch (const Error&) {
    return;
  }
}

// Nothing when the writer refuses.
std::optional<Buffer> copyRaw(const ArchivePointer& archive, size_t count, bool edit) {
  zip::ArchiveOutput out(zip::ArchiveOutput::Kind::Seekable, nullptr, 0);
  os::Control control;
  try {
    zip::Writer writer(out, {.forceZip64 = edit}, {});
    for (size_t index = 0; index < count; ++index) {
      const zip::ArchivedContent original{archive, index};
      writer.add({.original = original,
                  .name = "renamed",
                  .keepsOriginalText = !edit,
                  .modifiedMs = edit ? std::optional<int64_t>(1'000'000'000'000) : std::nullopt,
                  .content = original,
                  .copyRaw = true});
    }
    writer.finish({}, control);
  } catch (const Error&) {
    return std::nullopt;
  }
  return out.memory().take();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  ArchivePointer archive;
  try {
    archive = openBytes({data, size});
  } catch (const Error&) {
    return 0;
  }
  std::vector<std::optional<uint32_t>> crcs;
  for (size_t index = 0; index < std::min(archive->entries().size(), kMostEntries); ++index) {
    checkDescription(archive->entries()[index]);
    crcs.push_back(readEntry(archive, index, kOutputLimit));
    const auto inPieces = readEntry(archive, index, 1 + size % 700);
    if (crcs.back() && inPieces && crcs.back() != inPieces) std::abort();
  }

  const std::optional<Buffer> rewritten = copyRaw(archive, crcs.size(), size % 2 == 1);
  if (!rewritten) return 0;
  const ArchivePointer copy = openBytes(rewritten->view());
  if (copy->entries().size() != crcs.size()) std::abort();
  for (size_t index = 0; index < crcs.size(); ++index) {
    if (crcs[index] && readEntry(copy, index, kOutputLimit) != crcs[index]) std::abort();
  }
  return 0;
}
