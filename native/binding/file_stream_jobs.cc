// The jobs of ts/engine/file-stream.ts.

#include "binding/job_table.h"
#include "jobs/file_stream.h"

namespace zipwright::binding {
namespace {

Work openReader(const Params& params) {
  std::optional<jobs::FileReader::Range> range;
  if (params.has("range")) {
    const Params part = params.object("range");
    range = {part.size("offset"), part.size("size")};
  }
  return [path = params.text("path"), range](os::Control& /*control*/) -> Value {
    auto reader = std::make_shared<jobs::FileReader>(path, range);
    return Value().with("size", reader->size()).with("reader", Handle::of(reader));
  };
}

Work readChunk(const Params& params) {
  return [reader = params.handle<jobs::FileReader>("reader"), size = params.size("size")](
             os::Control& /*control*/) -> Value { return reader->read(static_cast<size_t>(size)); };
}

Work openWriter(const Params& params) {
  return [path = params.text("path"), mode = static_cast<jobs::FileWriter::Mode>(params.size("mode"))](
             os::Control& /*control*/) -> Value {
    return Handle::of(std::make_shared<jobs::FileWriter>(path, mode));
  };
}

Work writeChunk(const Params& params) {
  return [writer = params.handle<jobs::FileWriter>("writer"), bytes = params.bytes("bytes"),
          commit = params.flag("commit")](os::Control& /*control*/) {
    if (!bytes.view.empty()) writer->write(bytes.view);
    if (commit) writer->commit();
    return Value();
  };
}

}  // namespace

void addFileStreamJobs(JobTable& jobs) {
  jobs.insert({{"openReader", openReader},
               {"readChunk", readChunk},
               {"openWriter", openWriter},
               {"writeChunk", writeChunk}});
}

}  // namespace zipwright::binding
