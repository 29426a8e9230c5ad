#pragma once

// The packed lists of ts/engine/zip/. Each function here has its twin there, with the same field order.

#include "base/records.h"
#include "binding/params.h"
#include "jobs/unzip.h"
#include "jobs/write_zip.h"

namespace zipwright::binding {

// A list of entries, with the buffers and archives that its contents refer to. Read on the job's thread.
class EntryList {
 public:
  explicit EntryList(const Params& list);

  bool atEnd() const { return records_.atEnd(); }
  zip::EntrySpec nextSpec();
  jobs::UnzipItem nextItem();
  std::vector<jobs::UnzipItem> allItems();

 private:
  zip::Content nextContent();

  SharedBytes bytes_;
  RecordReader records_;
  std::vector<SharedBytes> buffers_;
  std::vector<std::shared_ptr<const zip::Archive>> archives_;
};

zip::Password readPassword(const Params& password);
zip::WriterOptions readWriterOptions(const Params& options);

Value describeArchive(std::shared_ptr<const zip::Archive> archive);
Value describeReport(const jobs::ZipReport& report);
Value describeReport(const extract::Report& report);
extract::Options readExtractOptions(const Params& options);

}  // namespace zipwright::binding
