#pragma once

#include <functional>

#include "os/output_file.h"
#include "zip/writer.h"

namespace zipwright::jobs {

struct ZipRequest {
  // Gives the entries one at a time, so that a long list is never held unpacked.
  std::function<std::optional<zip::EntrySpec>()> nextEntry;
  uint64_t totalBytes = 0;  // for progress
  zip::WriterOptions options;
  std::string comment;
  SharedBytes prefix;
  os::OutputFile::Options output;
};

struct ZipReport {
  uint64_t entries = 0;
  uint64_t bytesIn = 0;
  uint64_t bytesOut = 0;
  std::vector<zip::Writer::Skipped> skipped;
};

ZipReport reportOf(const zip::Writer& writer);
// Writes all the request's entries and the directory.
ZipReport writeAll(zip::Writer& writer, const ZipRequest& request, std::string_view comment,
                   os::Control& control);

// The file appears whole or not at all. `reopened` receives that very file, even if another program
// replaces it at once; it stays null for a pipe or a device.
ZipReport writeZipFile(const std::string& path, const ZipRequest& request, os::Control& control,
                       std::shared_ptr<const zip::Archive>* reopened = nullptr);
ZipReport writeZipTo(MemorySink& sink, const ZipRequest& request, os::Control& control);

}  // namespace zipwright::jobs
