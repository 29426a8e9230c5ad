// The jobs of ts/engine/zip/archive.ts and ts/engine/zip/read.ts.

#include "binding/job_table.h"
#include "binding/zip_records.h"
#include "jobs/read_content.h"

namespace zipwright::binding {
namespace {

Work openZipFile(const Params& params) {
  return [path = params.text("path"), maxEntries = params.size("maxEntries")](os::Control& control) {
    return describeArchive(zip::Archive::openFile(path, control, maxEntries));
  };
}

Work openZipBytes(const Params& params) {
  return [bytes = params.copying().bytes("bytes"),
          maxEntries = params.size("maxEntries")](os::Control& control) {
    return describeArchive(
        zip::Archive::open(std::make_shared<MemoryAccess>(bytes), "", control, maxEntries));
  };
}

// What the jobs that read entries have in common.
struct Selection {
  explicit Selection(const Params& params)
      : list(std::make_shared<EntryList>(params.object("list"))),
        password(readPassword(params.object("password"))) {}

  std::shared_ptr<EntryList> list;
  zip::Password password;
};

Work unzip(const Params& params) {
  return [from = Selection(params), directory = params.text("directory"),
          options = readExtractOptions(params.object("options"))](os::Control& control) {
    return describeReport(jobs::unzip({directory, options, from.password, from.list->allItems()}, control));
  };
}

Work testEntries(const Params& params) {
  return [from = Selection(params)](os::Control& control) {
    jobs::testItems(from.list->allItems(), from.password, control);
    return Value();
  };
}

Work readEntry(const Params& params) {
  return [from = Selection(params)](os::Control& control) -> Value {
    return jobs::ContentReader(from.list->nextItem(), from.password, control.threads()).readAll(control);
  };
}

Work readCompressed(const Params& params) {
  return [from = Selection(params)](os::Control& control) -> Value {
    return jobs::readCompressed(from.list->nextItem(), from.password, control);
  };
}

Work openEntry(const Params& params) {
  return [from = Selection(params.copying())](os::Control& control) -> Value {
    return Handle::of(
        std::make_shared<jobs::ContentReader>(from.list->nextItem(), from.password, control.threads()));
  };
}

Work readEntryChunk(const Params& params) {
  return [reader = params.handle<jobs::ContentReader>("reader"), size = params.size("size")](
             os::Control& /*control*/) -> Value { return reader->readChunk(static_cast<size_t>(size)); };
}

Work measureDeflated(const Params& params) {
  return [bytes = params.bytes("bytes")](os::Control& control) -> Value {
    const zip::DeflatedContent measured = jobs::measureDeflated(bytes, control);
    return Value().with("size", measured.size).with("crc", measured.crc);
  };
}

}  // namespace

void addZipReadJobs(JobTable& jobs) {
  jobs.insert({{"openZipFile", openZipFile},
               {"openZipBytes", openZipBytes},
               {"unzip", unzip},
               {"testEntries", testEntries},
               {"readEntry", readEntry},
               {"readCompressed", readCompressed},
               {"openEntry", openEntry},
               {"readEntryChunk", readEntryChunk},
               {"measureDeflated", measureDeflated}});
}

}  // namespace zipwright::binding
