// The jobs of ts/seam/sevenzip-write.ts.

#include "binding/zip_records.h"
#include "generated/sevenzip_write.h"

namespace zipwright::binding {
namespace {

std::shared_ptr<sevenzip::WriteSession> beginSevenZip(BeginSevenZipParams& params, os::Control& control) {
  return std::make_shared<sevenzip::WriteSession>(std::move(params.setup), control);
}

ContinueSevenZipResult continueSevenZip(ContinueSevenZipParams& params, os::Control& control) {
  sevenzip::WriteSession& session = *params.session;
  for (SevenZipItem& item : params.items)
    session.add({std::move(item.entry), toContent(std::move(item.content)), std::move(item.password),
                 item.mayVanish});
  if (params.chunk) session.stream().push(*params.chunk);
  if (params.endsStream) session.stream().end();
  if (const auto& failure = params.streamFailure)
    session.stream().end(Error(failure->code, failure->message));
  session.work(params.finishes, control);
  return {control.bytesDone(), session.takeReport()};
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/sevenzip_write_table.h"
