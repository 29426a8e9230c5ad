#pragma once

#include "jobs/write_zip.h"

namespace zipwright::jobs {

// An archive written over many short jobs, as its entries arrive and as its reader asks for more, so
// that no thread waits on JavaScript. One job at a time.
class ZipSession {
 public:
  enum class Goal : uint8_t {
    MakeRoom,  // until it can take more input
    Drain,     // until all the input so far is written
    Finish     // no more input will come
  };
  enum class Need : uint8_t { Input, Reading, Nothing };

  // Without a path, the output is collected for `takeOutput`.
  ZipSession(const std::optional<std::string>& path, zip::WriterOptions options, const os::Threads& threads);

  void add(zip::EntrySpec spec);
  // The queue of the last entry added, which must be a streamed one.
  zip::ChunkQueue& stream();

  // Stops early, with Need::Reading, once there is a good amount of output to take.
  Need work(Goal goal, os::Control& control);
  Buffer takeOutput() { return memory_.take(); }
  ZipReport report() const { return reportOf(writer_); }

 private:
  std::string path_;
  std::unique_ptr<os::OutputFile> file_;
  MemorySink memory_;
  zip::StreamedContent stream_;
  zip::Writer writer_;
};

}  // namespace zipwright::jobs
