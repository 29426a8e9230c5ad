// The jobs of ts/seam/extract.ts.

#include "binding/zip_records.h"
#include "generated/extract.h"

namespace zipwright::binding {
namespace {

extract::Report unzip(UnzipParams& params, os::Control& control) {
  return jobs::unzip({params.directory, params.options, params.password, toItems(params.items)}, control);
}

extract::Report untar(const UntarParams& params, os::Control& control) {
  return jobs::untar(params.input, params.request, control);
}

void checkTar(const CheckTarParams& params, os::Control& control) {
  jobs::checkTarBeforeReplacing(params.input, params.request, control);
}

std::shared_ptr<jobs::UntarSession> openUntar(const OpenUntarParams& params, os::Control& /*control*/) {
  return std::make_shared<jobs::UntarSession>(params.request, params.asks);
}

StepUntarResult stepUntar(const StepUntarParams& params, os::Control& control) {
  jobs::UntarSession& session = *params.session;
  return withContext(params.path, {}, [&]() -> StepUntarResult {
    params.input ? session.feed(*params.input, params.inputEnded) : session.decide(params.wanted);
    const tar::Entry* entry = session.work(control);
    return {session.entriesSeen(), entry != nullptr ? std::optional(*entry) : std::nullopt};
  });
}

extract::Report finishUntar(const FinishUntarParams& params, os::Control& control) {
  return withContext(params.path, {}, [&] { return params.session->finish(control); });
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/extract_table.h"
