#include "jobs/write_zip.h"

#include "os/input_file.h"

namespace zipwright::jobs {

ZipReport reportOf(const zip::Writer& writer) {
  return {writer.entryCount(), writer.bytesIn(), writer.position(), writer.skipped()};
}

ZipReport writeAll(zip::Writer& writer, const ZipRequest& request, std::string_view comment,
                   os::Control& control) {
  control.setTotal(request.totalBytes);
  writer.writePrefix(request.prefix.view);
  while (auto spec = request.nextEntry()) {
    writer.add(std::move(*spec));
    while (!writer.wantsInput()) writer.step(control);
  }
  writer.finish(comment, control);
  control.checkCancelled();
  return reportOf(writer);
}

ZipReport writeZipFile(const std::string& path, const ZipRequest& request, os::Control& control,
                       std::shared_ptr<const zip::Archive>* reopened) {
  return withContext(path, {}, [&] {
    os::OutputFile file(path, request.output);
    zip::Writer writer(file, file.isRegular() ? &file : nullptr, request.options, control.threads());
    ZipReport report = writeAll(writer, request, request.comment, control);
    std::optional<os::File> written = file.commit();
    if (reopened != nullptr && written) {
      *reopened =
          zip::Archive::open(std::make_shared<os::FileAccess>(std::move(*written)), path, os::Control());
    }
    return report;
  });
}

ZipReport writeZipTo(MemorySink& sink, const ZipRequest& request, os::Control& control) {
  zip::Writer writer(sink, &sink, request.options, control.threads());
  return writeAll(writer, request, request.comment, control);
}

}  // namespace zipwright::jobs
