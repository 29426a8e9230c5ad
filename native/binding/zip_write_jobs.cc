// The jobs of ts/seam/zip-write.ts.

#include "binding/zip_records.h"
#include "generated/zip_write.h"
#include "jobs/append_zip.h"

namespace zipwright::binding {
namespace {

zip::EntrySpec toSpec(EntryToWrite entry) {
  zip::EntrySpec spec{.keepsOriginalText = !entry.text,
                      .type = entry.type,
                      .modifiedMs = entry.modifiedMs,
                      .permissions = entry.permissions,
                      .dosAttributes = entry.dosAttributes,
                      .isText = entry.isText,
                      .content = toContent(std::move(entry.content)),
                      .copyRaw = !entry.packing};
  if (entry.text) {
    spec.name = std::move(entry.text->name);
    spec.comment = std::move(entry.text->comment);
    spec.utf8 = entry.text->utf8;
  }
  if (entry.packing) {
    spec.format =
        withContext({}, spec.name, [&] { return zip::methodNumbered(entry.packing->method).format; });
    spec.level = entry.packing->level;
    spec.encryption = entry.packing->encryption;
  }
  return spec;
}

jobs::ZipRequest toRequest(ZipRequest& request) {
  return {.nextEntry =
              [&list = request.entries] {
                return list.atEnd() ? std::nullopt : std::optional(toSpec(list.next()));
              },
          .totalBytes = request.totalBytes,
          .options = request.options,
          .comment = request.comment,
          .prefix = request.prefix,
          .output = {request.tempDir, request.executable}};
}

WriteZipResult writeZip(WriteZipParams& params, os::Control& control) {
  std::shared_ptr<const zip::Archive> archive;
  WriteZipResult result{jobs::writeZipFile(params.path, toRequest(params.request), control,
                                           params.reopen ? &archive : nullptr)};
  if (archive) result.archive = describeArchive(archive);
  return result;
}

jobs::ZipReport appendZip(AppendZipParams& params, os::Control& control) {
  return jobs::appendToZip(params.path, toRequest(params.request), control);
}

WriteZipToMemoryResult writeZipToMemory(WriteZipToMemoryParams& params, os::Control& control) {
  MemorySink sink;
  return {jobs::writeZipTo(sink, toRequest(params.request), control), sink.take()};
}

std::shared_ptr<jobs::ZipSession> beginZip(const BeginZipParams& params, os::Control& control) {
  return std::make_shared<jobs::ZipSession>(params.path, params.options, control.threads());
}

// The entries come first, so the chunks may belong to the last of them.
ContinueZipResult continueZip(ContinueZipParams& params, os::Control& control) {
  jobs::ZipSession& session = *params.session;
  while (!params.entries.atEnd()) session.add(toSpec(params.entries.next()));
  for (const SharedBytes& chunk : params.chunks) session.stream().push(chunk);
  if (params.endsStream) session.stream().end();
  return {session.work(params.goal, control), session.takeOutput(), control.bytesDone(), session.report()};
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/zip_write_table.h"
