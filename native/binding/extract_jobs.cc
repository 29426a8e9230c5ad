// The jobs of ts/seam/extract.ts.

#include "binding/zip_records.h"
#include "generated/extract.h"

namespace zipwright::binding {
namespace {

extract::Report unzip(UnzipParams& params, os::Control& control) {
  return jobs::unzip({params.directory, params.options, params.password, toItems(params.items)}, control);
}

bool isWorthCheckingFirst(const IsWorthCheckingFirstParams& params, os::Control& /*control*/) {
  return jobs::isWorthCheckingFirst(params.request);
}

OpenUntarResult openUntar(const OpenUntarParams& params, os::Control& /*control*/) {
  const auto session = std::make_shared<jobs::UntarSession>(params.request);
  return {session, session->scanner().fileSize()};
}

StepUntarResult stepUntar(const StepUntarParams& params, os::Control& control) {
  jobs::UntarSession& session = *params.session;
  if (params.input) session.scanner().feed(*params.input, params.inputEnded);
  StepUntarResult result{.hasMore = session.step(params.verdicts, control),
                         .bytesRead = session.scanner().bytesRead(),
                         .bytesAfterEnd = session.scanner().reader().bytesAfterEnd()};
  for (const tar::Part& part : session.block().parts) {
    if (part.entry) result.entries.push_back(*part.entry);
  }
  return result;
}

extract::Report finishUntar(const FinishUntarParams& params, os::Control& control) {
  return params.session->finish(control);
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/extract_table.h"
