#pragma once

// A 7z archive being written, over as many jobs as its entries take to arrive. One job at a time.

#include "jobs/zip_session.h"
#include "os/volume_set.h"
#include "sevenzip/writer.h"

namespace zipwright::sevenzip {

struct WriteSetup {
  std::string path;
  os::OutputFile::Options output;
  std::optional<uint64_t> volumeSize;
  Compression compression;
  SharedBytes password;  // UTF-16LE; empty for none
  bool keepGoing = false;
  std::string spoolFolder;  // unless the archive is a file, whose folder is used
};

struct WriteItem {
  NewEntry entry;
  zip::Content content;    // a link's is its target
  zip::Password password;  // for content that is an entry of a ZIP
  bool mayVanish = false;
};

class WriteSession {
 public:
  WriteSession(WriteSetup setup, const os::Control& control);

  void add(WriteItem item);
  // The queue of the last item added, which must be a streamed one.
  zip::ChunkQueue& stream();
  // Takes in all the input so far.
  void work(bool finishes, os::Control& control);
  zip::Writer::Report takeReport();

 private:
  // The item whose turn it is.
  struct Reading {
    WriteItem item;
    zip::OpenContent open;
    // With `keepGoing`, long contents are read to their end first, since a block cannot take bytes back.
    std::unique_ptr<os::Spool> spool;
    bool isSpooled = false;
    bool isBegun = false;
    uint64_t size = 0;
  };

  // False when nothing can be done without more input.
  bool step(os::Control& control);
  // These give true when the item is over.
  bool advance(Reading& reading, os::Control& control);
  bool store(Reading& reading, ByteView bytes, os::Control& control);
  ByteView readChunk(Reading& reading, const os::Threads& threads);
  void finish(const os::Control& control);

  WriteSetup setup_;
  std::optional<os::OutputFile> file_;
  std::optional<os::VolumeSet> volumes_;
  std::unique_ptr<Writer> writer_;
  zip::Writer::Report report_;
  uint64_t nextIndex_ = 0;
  Buffer chunk_{256 * kKiB};
  zip::StreamedContent stream_;
  std::deque<Reading> waiting_;
};

}  // namespace zipwright::sevenzip
