// The jobs of ts/seam/zip-write.ts.

#include "binding/zip_records.h"
#include "generated/zip_write.h"

namespace zipwright::binding {
namespace {

zip::EntrySpec toSpec(EntryToWrite entry) {
  zip::EntrySpec spec{.original = std::move(entry.streamedFrom),
                      .keepsOriginalText = !entry.text,
                      .type = entry.type,
                      .modifiedMs = entry.modifiedMs,
                      .permissions = entry.permissions,
                      .owner = entry.owner,
                      .dosAttributes = entry.dosAttributes,
                      .isText = entry.isText,
                      .content = toContent(std::move(entry.content)),
                      .streamSize = entry.streamSize,
                      .crc = entry.crc,
                      .mayVanish = entry.mayVanish,
                      .copyRaw = !entry.packing};
  if (const auto* archived = std::get_if<zip::ArchivedContent>(&spec.content)) spec.original = *archived;
  if (entry.text) {
    spec.name = std::move(entry.text->name);
    spec.comment = std::move(entry.text->comment);
    spec.utf8 = entry.text->utf8;
    spec.isPosixName = entry.text->isPosixName;
  }
  if (entry.packing) {
    spec.format =
        withContext({}, spec.storedName(), [&] { return zip::methodNumbered(entry.packing->method).format; });
    spec.level = entry.packing->level;
    spec.encryption = entry.packing->encryption;
    spec.originalPassword = std::move(entry.packing->originalPassword);
  }
  return spec;
}

// Entries are unpacked only as there is room for them. The chunk may belong to the last one.
ZipStep advance(jobs::ZipSession& session, ZipInput& input, os::Control& control) {
  control.setTotal(input.totalBytes);
  control.advance(input.bytesBefore);
  if (input.comment) session.setComment(std::move(*input.comment));
  if (input.original) session.keepFrontOf(*input.original->archive, input.original->isReplaced, control);
  while (!input.entries.atEnd()) {
    session.add(toSpec(input.entries.next()));
    session.work(jobs::ZipSession::Goal::MakeRoom, control);
  }
  if (input.chunk) session.stream().push(*input.chunk);
  if (input.endsStream) session.stream().end();
  if (input.streamFailure)
    session.stream().end(Error(input.streamFailure->code, input.streamFailure->message));
  ZipStep step{session.work(input.goal, control), session.takeOutput(),
               control.bytesDone() - input.bytesBefore, session.takeReport()};
  if (session.reopened()) step.archive = describeArchive(session.reopened());
  return step;
}

ZipStep writeZip(WriteZipParams& params, os::Control& control) {
  jobs::ZipSession session(std::move(params.setup), control);
  return advance(session, params.input, control);
}

std::shared_ptr<jobs::ZipSession> beginZip(BeginZipParams& params, os::Control& control) {
  return std::make_shared<jobs::ZipSession>(std::move(params.setup), control);
}

ZipStep continueZip(ContinueZipParams& params, os::Control& control) {
  return advance(*params.session, params.input, control);
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/zip_write_table.h"
