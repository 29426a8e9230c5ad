// The jobs of ts/engine/tar.ts.

#include "binding/input_params.h"
#include "binding/job_table.h"
#include "binding/zip_records.h"
#include "jobs/untar.h"

namespace zipwright::binding {
namespace {

tar::ExtractRequest readRequest(const Params& request) {
  return {request.text("directory"),
          readExtractOptions(request),
          {request.size("maxEntries"), request.size("maxEntrySize"), request.size("maxTotalSize")}};
}

Value describeEntry(const tar::Entry& entry) {
  return Value()
      .with("name", entry.name)
      .with("type", static_cast<int>(entry.type))
      .with("size", entry.size)
      .with("modifiedMs", entry.modifiedMs)
      .with("mode", entry.mode);
}

Work untar(const Params& params) {
  return [input = readInput(params.object("input")), request = readRequest(params.object("request"))](
             os::Control& control) { return describeReport(jobs::untar(input, request, control)); };
}

Work checkTar(const Params& params) {
  return [input = readInput(params.object("input")),
          request = readRequest(params.object("request"))](os::Control& control) {
    jobs::checkTarBeforeReplacing(input, request, control);
    return Value();
  };
}

Work openUntar(const Params& params) {
  return [request = readRequest(params.object("request")),
          asks = params.flag("asks")](os::Control& /*control*/) -> Value {
    return Handle::of(std::make_shared<jobs::UntarSession>(request, asks));
  };
}

// Either brings input or answers for the entry at which the last step stopped.
Work stepUntar(const Params& params) {
  std::optional<SharedBytes> input;
  if (params.has("input")) input = params.copying().bytes("input");
  return
      [session = params.handle<jobs::UntarSession>("session"), input, inputEnded = params.flag("inputEnded"),
       wanted = params.flag("wanted"), path = params.text("path")](os::Control& control) {
        return withContext(path, {}, [&]() -> Value {
          input ? session->feed(*input, inputEnded) : session->decide(wanted);
          const tar::Entry* entry = session->work(control);
          return Value()
              .with("entriesSeen", session->entriesSeen())
              .with("entry", entry != nullptr ? describeEntry(*entry) : Value());
        });
      };
}

Work finishUntar(const Params& params) {
  return [session = params.handle<jobs::UntarSession>("session"),
          path = params.text("path")](os::Control& control) {
    return withContext(path, {}, [&] { return describeReport(session->finish(control)); });
  };
}

}  // namespace

void addTarJobs(JobTable& jobs) {
  jobs.insert({{"untar", untar},
               {"checkTar", checkTar},
               {"openUntar", openUntar},
               {"stepUntar", stepUntar},
               {"finishUntar", finishUntar}});
}

}  // namespace zipwright::binding
