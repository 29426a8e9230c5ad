// The jobs of ts/seam/tar-write.ts.

#include "binding/zip_records.h"
#include "generated/tar_write.h"

namespace zipwright::binding {
namespace {

jobs::TarItem toItem(TarEntryToWrite entry) {
  return {.name = std::move(entry.name),
          .type = entry.type,
          .content = toContent(std::move(entry.content)),
          .password = std::move(entry.password),
          .size = entry.size,
          .modifiedMs = entry.modifiedMs,
          .permissions = entry.permissions,
          .mayVanish = entry.mayVanish,
          .metadata = std::move(entry.metadata),
          .isHardLink = entry.isHardLink};
}

TarWriteStep advance(jobs::TarSession& session, TarInput& input, os::Control& control) {
  for (TarEntryToWrite& entry : input.entries) session.add(toItem(std::move(entry)));
  if (input.chunk) session.stream().push(*input.chunk);
  if (input.endsStream) session.stream().end();
  if (const auto& failure = input.streamFailure) session.stream().end(Error(failure->code, failure->message));
  return {session.work(input.goal, control), session.takeOutput(), control.bytesDone(), session.takeReport()};
}

std::shared_ptr<jobs::TarSession> beginTar(BeginTarParams& params, os::Control& control) {
  return std::make_shared<jobs::TarSession>(std::move(params.setup), control);
}

TarWriteStep continueTar(ContinueTarParams& params, os::Control& control) {
  return advance(*params.session, params.input, control);
}

TarWriteStep writeTar(WriteTarParams& params, os::Control& control) {
  jobs::TarSession session(std::move(params.setup), control);
  return advance(session, params.input, control);
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/tar_write_table.h"
