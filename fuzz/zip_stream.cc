// Reads an archive front to back, whole and in pieces, and by ranges that are brought one at a time. The
// reader of files is the oracle: whatever two of them both accept, they must read alike.

#include <algorithm>
#include <cstdlib>
#include <map>

#include "codec/crc32.h"
#include "jobs/entry_feed.h"
#include "zip/entry_reader.h"
#include "zip/held_ranges.h"
#include "zip/local_header.h"
#include "zip/scanner.h"

using namespace zipwright;

namespace {

using ArchivePointer = std::shared_ptr<const zip::Archive>;

// These keep each run short.
constexpr size_t kMostEntries = 16;
constexpr size_t kOutputLimit = 128 * kKiB;

struct Seen {
  std::string name;
  uint64_t storedSize = 0;
  std::optional<uint32_t> crc;  // of the contents, unless they were refused or too long
};

class FedEntry {
 public:
  explicit FedEntry(ByteView header)
      : feed_(header, {}, {}, {"secret", "secret"}, codec::kDefaultMaxDictionarySize) {}

  std::optional<uint32_t> add(const zip::Scanner::Part& part, size_t pieceSize) {
    using State = jobs::EntryFeed::State;
    try {
      feed_.feed(part.stored, part.sums);
      for (State state = State::HasMore; state == State::HasMore && size_ < kOutputLimit;) {
        Buffer out;
        state = feed_.decode(out, pieceSize, {});
        crc_ = codec::crc32(out.view(), crc_);
        size_ += out.size();
        if (state == State::Verified) return crc_;
      }
    } catch (const Error&) {
      size_ = kOutputLimit;
    }
    return std::nullopt;
  }

 private:
  jobs::EntryFeed feed_;
  uint32_t crc_ = 0;
  size_t size_ = 0;
};

std::optional<std::vector<Seen>> scan(ByteView bytes, size_t pieceSize) {
  zip::Scanner scanner(kMostEntries);
  std::vector<Seen> seen;
  std::optional<FedEntry> entry;
  try {
    for (bool ended = false; !ended;) {
      ended = bytes.empty();
      const size_t count = std::min(pieceSize, bytes.size());
      scanner.feed(bytes.first(count), ended);
      bytes = bytes.subspan(count);
      while (const auto part = scanner.next()) {
        if (!part->header.empty()) {
          const zip::Entry local = zip::scannedEntry(part->header);
          seen.push_back({std::string(local.unicodeName().value_or(local.name))});
          entry.emplace(part->header);
        }
        seen.back().storedSize += part->stored.size();
        seen.back().crc = entry->add(*part, std::max<size_t>(pieceSize, 64));
      }
    }
  } catch (const Error&) {
    return std::nullopt;
  }
  return seen;
}

ArchivePointer openWhole(ByteView bytes) {
  try {
    return zip::Archive::open(std::make_shared<MemoryAccess>(SharedBytes{bytes}), {}, os::Control());
  } catch (const Error&) {
    return nullptr;
  }
}

ArchivePointer openByRanges(ByteView bytes) {
  for (std::vector<zip::HeldRange> ranges;;) {
    try {
      return zip::Archive::openRemote(std::make_shared<zip::HeldRanges>(bytes.size(), ranges), {},
                                      os::Control());
    } catch (const zip::MissingRange& missing) {
      if (missing.size == 0 || missing.offset + missing.size > bytes.size()) std::abort();
      ranges.push_back({missing.offset, {bytes.subspan(missing.offset, missing.size)}});
    } catch (const Error&) {
      return nullptr;
    }
  }
}

std::optional<uint32_t> readEntry(const ArchivePointer& archive, size_t index) {
  Buffer out(kOutputLimit);
  try {
    out.resize(zip::EntryReader(archive, index, {"secret", "secret"}, {}).read(out.span()));
  } catch (const Error&) {
    return std::nullopt;
  }
  return out.size() < kOutputLimit ? std::optional(codec::crc32(out.view())) : std::nullopt;
}

void checkAgainstFile(const std::vector<Seen>& seen, const ArchivePointer& archive) {
  std::multimap<uint64_t, size_t> byOffset;
  for (size_t index = 0; index < archive->entries().size(); ++index) {
    const zip::Entry& entry = archive->entries()[index];
    if (!zip::onlyFillsGap(entry)) byOffset.emplace(entry.offset & zip::kMax32, index);
  }
  if (byOffset.size() != seen.size()) std::abort();
  auto next = seen.begin();
  for (const auto& [offset, index] : byOffset) {
    const Seen& streamed = *next++;
    const zip::Entry& entry = archive->entries()[index];
    if (!zip::isSameName(streamed.name, entry.unicodeName().value_or(entry.name))) std::abort();
    const auto crc = readEntry(archive, index);
    if (crc && streamed.crc && crc != streamed.crc) std::abort();
    // Plain stored and deflated entries hold nothing that only the directory could tell.
    const bool isPlain = !entry.has(zip::flag::kEncrypted) && (entry.method == 0 || entry.method == 8);
    if (isPlain && crc && !streamed.crc && entry.size < kOutputLimit / 2) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const ByteView bytes(data, size);
  const ArchivePointer file = openWhole(bytes);
  const ArchivePointer remote = openByRanges(bytes);
  if (!file != !remote || (file && file->entries().size() != remote->entries().size())) std::abort();

  const auto whole = scan(bytes, size + 1);
  const auto inPieces = scan(bytes, 1 + size % 61);
  if (whole && inPieces && !std::ranges::equal(*whole, *inPieces, {}, &Seen::storedSize, &Seen::storedSize))
    std::abort();
  for (const auto& seen : {whole, inPieces}) {
    if (seen && file) checkAgainstFile(*seen, file);
  }
  return 0;
}
