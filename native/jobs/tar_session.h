#pragma once

// A tar archive being written, over many short jobs, like a ZipSession. Only one job may use it at a time.
//
// Pool threads read short files whole, ahead of their turn and up to a limit. The job's thread takes the
// entries in order and hands their bytes to the encoder, which compresses on the same pool. A header states
// its entry's size and cannot be rewritten, so an entry of unknown size, or one that `keepGoing` may yet have
// to leave out, is first copied to a temporary file.

#include "jobs/tar_source.h"
#include "jobs/zip_session.h"
#include "os/spool.h"
#include "tar/stored_names.h"
#include "tar/writer.h"

namespace zipwright::jobs {

struct TarSetup {
  std::optional<std::string> path;  // without it, the output is to be taken as it comes
  os::OutputFile::Options output;
  codec::Format format = codec::Format::Stored;
  int level = codec::kDefaultLevel;
  std::optional<int> zstdLevel;
  bool keepGoing = false;
  std::string spoolFolder;         // unless the archive is a file, whose folder is used
  std::optional<ByteRange> range;  // the only part of an uncompressed stream that is wanted
  bool onlyCounts = false;         // no part of it is wanted, only its length
  bool hardLinks = true;           // a file with several names is stored once
};

class TarSession final : private Sink {
 public:
  using Goal = ZipSession::Goal;
  using Need = ZipSession::Need;

  TarSession(TarSetup setup, const os::Control& control);

  void add(TarItem item);
  // The queue of the last item added, which must be a streamed one.
  zip::ChunkQueue& stream();

  // When the output is a stream, this returns Need::Reading after a bounded amount of work. A range
  // ends, with Need::Nothing, as soon as its last byte is written.
  Need work(Goal goal, os::Control& control);
  Buffer takeOutput() { return std::exchange(output_, {}); }
  zip::Writer::Report takeReport();

 private:
  struct Entry {
    TarSource source;
    std::optional<tar::Header> header;
    std::unique_ptr<os::Spool> spool;
    bool isBegun = false;
    bool isDamaged = false;
  };

  void write(ByteView bytes) override;
  bool hasRoom() const;
  void readAhead();
  // False when nothing can be done without more input.
  bool step(os::Control& control);
  // These return true once the entry is written or skipped.
  bool prepare(Entry& entry, os::Control& control);
  bool copy(Entry& entry, os::Control& control);
  bool writeChunk(ByteView bytes, bool isLast, const Entry& entry, os::Control& control);
  bool skipToRange(Entry& entry, os::Control& control);

  // In a range, an entry's header is written before any of its data is read, since that may not be needed.
  bool startsUnread(const Entry& entry) const {
    return setup_.range && !entry.header && entry.source.canMeasure();
  }
  void begin(Entry& entry, const tar::Header& header);
  ByteView readOrPad(Entry& entry);
  void warn(const Entry& entry, std::string reason);
  void finish(const os::Control& control);

  TarSetup setup_;
  os::Threads threads_;
  std::optional<os::OutputFile> file_;
  Buffer output_;
  tar::Writer writer_;
  tar::StoredNames names_;
  zip::Writer::Report report_;
  uint64_t nextIndex_ = 0;
  Buffer chunk_{TarSource::kChunkSize};

  zip::StreamedContent stream_;
  std::deque<TarItem> waiting_;
  std::optional<Entry> current_;
  uint64_t bytesAhead_ = 0;
  os::OrderedWork<TarSource> ahead_;
};

}  // namespace zipwright::jobs
