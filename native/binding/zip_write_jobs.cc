// The jobs of ts/engine/zip/write.ts.

#include "binding/job_table.h"
#include "binding/zip_records.h"
#include "jobs/append_zip.h"
#include "jobs/zip_session.h"

namespace zipwright::binding {
namespace {

jobs::ZipRequest readRequest(const Params& params) {
  const auto list = std::make_shared<EntryList>(params.object("list"));
  const Params options = params.object("options");
  return {.nextEntry = [list] { return list->atEnd() ? std::nullopt : std::optional(list->nextSpec()); },
          .totalBytes = params.size("totalBytes"),
          .options = readWriterOptions(options),
          .comment = options.has("comment") ? options.text("comment") : "",
          .prefix = options.has("prefix") ? options.bytes("prefix") : SharedBytes(),
          .output = {options.has("tempDir") ? options.text("tempDir") : "", options.flag("executable")}};
}

Work writeZip(const Params& params) {
  return [request = readRequest(params), path = params.text("path"),
          reopen = params.object("options").flag("reopen")](os::Control& control) -> Value {
    std::shared_ptr<const zip::Archive> archive;
    Value report = describeReport(jobs::writeZipFile(path, request, control, reopen ? &archive : nullptr));
    return Value()
        .with("report", std::move(report))
        .with("archive", archive ? describeArchive(archive) : Value());
  };
}

Work appendZip(const Params& params) {
  return [request = readRequest(params), path = params.text("path")](os::Control& control) {
    return describeReport(jobs::appendToZip(path, request, control));
  };
}

Work writeZipToMemory(const Params& params) {
  return [request = readRequest(params)](os::Control& control) -> Value {
    MemorySink sink;
    Value report = describeReport(jobs::writeZipTo(sink, request, control));
    return Value().with("report", std::move(report)).with("bytes", sink.take());
  };
}

Work beginZip(const Params& params) {
  const auto path = params.has("path") ? std::optional(params.text("path")) : std::nullopt;
  return [path, options = readWriterOptions(params.object("options"))](os::Control& control) -> Value {
    return Handle::of(std::make_shared<jobs::ZipSession>(path, options, control.threads()));
  };
}

// The list comes first, so the chunks may belong to its last entry.
Work continueZip(const Params& borrowed) {
  using Session = jobs::ZipSession;
  const Params params = borrowed.copying();
  return
      [session = params.handle<Session>("session"), list = std::make_shared<EntryList>(params.object("list")),
       chunks = params.bytesList("chunks"), endsStream = params.flag("endsStream"),
       goal = static_cast<Session::Goal>(params.integer("goal"))](os::Control& control) -> Value {
        while (!list->atEnd()) session->add(list->nextSpec());
        for (const SharedBytes& chunk : chunks) session->stream().push(chunk);
        if (endsStream) session->stream().end();
        const Session::Need need = session->work(goal, control);
        return Value()
            .with("need", static_cast<int>(need))
            .with("output", session->takeOutput())
            .with("bytesRead", control.bytesDone())
            .with("report", describeReport(session->report()));
      };
}

Work clearArchiveAttributes(const Params& params) {
  return [paths = params.bytesList("paths")](os::Control& /*control*/) {
    for (const SharedBytes& path : paths) os::clearArchiveAttribute(std::string(asText(path.view)));
    return Value();
  };
}

}  // namespace

void addZipWriteJobs(JobTable& jobs) {
  jobs.insert({{"writeZip", writeZip},
               {"appendZip", appendZip},
               {"writeZipToMemory", writeZipToMemory},
               {"beginZip", beginZip},
               {"continueZip", continueZip},
               {"clearArchiveAttributes", clearArchiveAttributes}});
}

}  // namespace zipwright::binding
