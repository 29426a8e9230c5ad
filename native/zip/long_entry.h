#pragma once

#include "codec/deflate/deflate.h"
#include "zip/archive_output.h"
#include "zip/entry_draft.h"

namespace zipwright::zip {

// An entry with more input than this is a long one.
constexpr uint64_t kPieceSize = codec::kDeflatePieceSize;

// The local header comes first but holds the CRC and the sizes. In a file it is corrected afterwards.
// In a stream they follow in a descriptor, except for stored entries, which streaming readers could
// not find the end of: unless their CRC was given, those are read twice, or deflated at level 0 when that is
// impossible.
EntryDraft draftLongEntry(EntrySpec spec, std::optional<uint64_t> inputSize, bool seekable,
                          const WriterOptions& options, const os::Threads& threads);

// An entry too long to hold in memory. The Writer reads its pieces well ahead of writing them, so the
// two halves below are at different places in the entry. Both run on the job's own thread.
class LongEntry final : private Sink {
 public:
  LongEntry(EntrySpec spec, std::optional<uint64_t> inputSize, bool seekable, const WriterOptions& options,
            os::Threads threads);

  const EntrySpec& spec() const { return spec_; }

  // Before the first read, for a stored file or a raw copy whose first bytes lie before the wanted range.
  // They are only counted, so the entry's CRC is neither found nor checked.
  void skip(uint64_t count);

  bool canRead() const;
  // The next piece, which is short at the end. Nothing during the first of two readings.
  std::optional<Buffer> readPiece();
  bool hasGivenPieces() const { return !measuring_ && bytesRead_ > 0; }
  // When set, the caller deflates each piece at this level before `writePiece`, on any thread.
  std::optional<int> pieceLevel() const;

  void writePiece(ByteView piece, ArchiveOutput& out);
  Header finish();
  // Instead of `finish`, in a seekable output.
  void takeBack();
  // After `finish`.
  bool hasGrown() const { return hasGrown_; }

 private:
  void begin(ArchiveOutput& out);
  void checkAgainstExpected() const;
  // Takes compressed bytes.
  void write(ByteView bytes) override;

  EntrySpec spec_;
  const WriterOptions& options_;
  os::Threads threads_;
  EntryDraft draft_;

  bool measuring_ = false;
  bool hasGrown_ = false;
  std::optional<uint32_t> measuredCrc_;
  uint32_t crc_ = 0;
  uint64_t bytesRead_ = 0;
  uint64_t skipped_ = 0;

  ArchiveOutput* out_ = nullptr;
  uint64_t dataStart_ = 0;
  std::unique_ptr<crypto::EntryCipher> cipher_;
  Buffer encrypted_;
  std::unique_ptr<codec::Encoder> encoder_;
};

}  // namespace zipwright::zip
