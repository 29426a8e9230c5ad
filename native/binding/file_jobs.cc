// The jobs of ts/engine/files.ts and ts/engine/walk.ts.

#include "base/records.h"
#include "binding/job_table.h"
#include "jobs/walk.h"
#include "os/input_file.h"
#include "os/output_file.h"
#include "os/pump.h"

namespace zipwright::binding {
namespace {

Work readFile(const Params& params) {
  return [path = params.text("path")](os::Control& control) -> Value {
    return withContext(path, {}, [&] {
      os::InputFile file(path);
      if (file.info().size > kMaxMemoryOutput) failOutputLimit(kMaxMemoryOutput);
      control.setTotal(file.info().size);
      os::ProgressSource counted(file, control);
      return os::readAll(counted, file.info().size);
    });
  };
}

Work writeFile(const Params& params) {
  return [path = params.text("path"), bytes = params.bytes("bytes")](os::Control& control) {
    os::OutputFile file(path);
    file.write(bytes.view);
    control.checkCancelled();
    file.commit();
    return Value();
  };
}

void writeItem(RecordWriter& records, const jobs::WalkItem& item) {
  const os::FileInfo& info = item.info;
  records.text(item.path).count(static_cast<uint8_t>(info.type)).count(info.size).time(info.modifiedMs);
  records.count(info.mode).count(info.attributes).text(item.linkTarget);
  records.text(item.failure ? item.failure->code : "");
  if (item.failure) records.text(item.failure->message);
}

std::vector<std::string> textsOf(const Params& params, const char* key) {
  std::vector<std::string> texts;
  for (const SharedBytes& text : params.bytesList(key)) texts.emplace_back(asText(text.view));
  return texts;
}

Work walk(const Params& params) {
  const jobs::WalkRequest shared{.depth = params.size("depth"),
                                 .followLinks = params.flag("followLinks"),
                                 .followRoot = params.flag("followRoot"),
                                 .prunedNames = textsOf(params, "prunedNames"),
                                 .leftOut = params.text("leftOut")};
  return [shared, roots = textsOf(params, "roots")](os::Control& control) -> Value {
    RecordWriter walks;
    RecordWriter items;
    jobs::WalkRequest request = shared;
    for (const std::string& root : roots) {
      request.root = root;
      jobs::walk(request, control, [&](const jobs::WalkItem& item) { writeItem(items, item); });
      walks.nested(items);
    }
    return walks.take();
  };
}

}  // namespace

void addFileJobs(JobTable& jobs) {
  jobs.insert({{"readFile", readFile}, {"writeFile", writeFile}, {"walk", walk}});
}

}  // namespace zipwright::binding
