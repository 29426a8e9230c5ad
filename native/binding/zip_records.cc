#include "binding/zip_records.h"

#include "zip/times.h"

namespace zipwright::binding {
namespace {

enum class ContentKind : uint8_t { Inline, Buffer, File, Archived, Deflated, Streamed };

void writeEntry(RecordWriter& out, const zip::Entry& entry, zip::TimeReader& times) {
  const zip::Wrapping wrapping = entry.wrapping();
  out.count(entry.flags).text(entry.name).text(entry.unicodeName().value_or(""));
  out.text(entry.comment).text(entry.unicodeComment().value_or(""));
  out.count(static_cast<uint8_t>(entry.type()))
      .count(wrapping.method)
      .count(static_cast<uint8_t>(wrapping.encryption));
  out.count(entry.crc)
      .count(entry.compressedSize)
      .count(entry.size)
      .time(times.modifiedMs(entry.dosTime, entry.extra));
  out.count(entry.permissions()).count(entry.dosAttributes()).count(entry.internalAttributes & 1U);
}

// One byte for each kind.
std::string encryptionsIn(const zip::Archive& archive) {
  std::string kinds;
  for (const zip::Entry& entry : archive.entries()) {
    const auto kind = static_cast<char>(entry.wrapping().encryption);
    if (kinds.find(kind) == std::string::npos) kinds += kind;
  }
  return kinds;
}

}  // namespace

EntryList::EntryList(const Params& list)
    : bytes_(list.bytes("records")), records_(bytes_.view), buffers_(list.bytesList("buffers")) {
  for (const Params& item : list.objectList("archives"))
    archives_.push_back(item.handle<const zip::Archive>("archive"));
}

zip::Content EntryList::nextContent() {
  switch (static_cast<ContentKind>(records_.count())) {
    case ContentKind::Inline:
      return SharedBytes{records_.bytes(), bytes_.owner};
    case ContentKind::Buffer:
      return buffers_.at(records_.count());
    case ContentKind::File:
      return zip::FileContent{records_.text()};
    case ContentKind::Archived:
      return zip::ArchivedContent{archives_.at(records_.count()), static_cast<size_t>(records_.count())};
    case ContentKind::Deflated:
      return zip::DeflatedContent{buffers_.at(records_.count()), records_.count(),
                                  static_cast<uint32_t>(records_.count())};
    case ContentKind::Streamed:
      return std::make_shared<zip::ChunkQueue>();
  }
  fail(code::kInvalid, "unknown kind of content");
}

zip::EntrySpec EntryList::nextSpec() {
  zip::EntrySpec spec;
  spec.content = nextContent();
  spec.keepsOriginalText = records_.flag();
  if (!spec.keepsOriginalText) {
    spec.name = records_.text();
    spec.comment = records_.text();
    spec.utf8 = records_.flag();
  }
  spec.type = static_cast<os::FileType>(records_.count());
  if (records_.flag()) spec.modifiedMs = records_.time();
  if (records_.flag()) spec.permissions = static_cast<uint32_t>(records_.count());
  spec.dosAttributes = static_cast<uint32_t>(records_.count());
  spec.isText = records_.flag();
  spec.copyRaw = records_.flag();
  if (!spec.copyRaw) {
    const auto method = static_cast<uint16_t>(records_.count());
    spec.format = withContext({}, spec.name, [&] { return zip::methodNumbered(method).format; });
    spec.level = static_cast<int>(records_.count());
    spec.encryption = static_cast<crypto::Encryption>(records_.count());
  }
  return spec;
}

jobs::UnzipItem EntryList::nextItem() {
  jobs::UnzipItem next;
  next.content = nextContent();
  next.item.path = records_.text();
  next.type = static_cast<os::FileType>(records_.count());
  next.size = records_.count();
  next.item.modifiedMs = records_.time();
  if (records_.flag()) next.item.permissions = static_cast<uint32_t>(records_.count());
  next.item.dosAttributes = static_cast<uint32_t>(records_.count());
  return next;
}

std::vector<jobs::UnzipItem> EntryList::allItems() {
  std::vector<jobs::UnzipItem> items;
  while (!atEnd()) items.push_back(nextItem());
  return items;
}

zip::Password readPassword(const Params& password) {
  return {password.text("aes"), password.text("zipCrypto")};
}

zip::WriterOptions readWriterOptions(const Params& options) {
  return {.encryptPassword = readPassword(options.object("encryptPassword")),
          .decryptPassword = readPassword(options.object("decryptPassword")),
          .aesKeepsCrc = options.flag("aesKeepsCrc"),
          .forceZip64 = options.flag("forceZip64"),
          .dosTimesInUtc = options.flag("dosTimesInUtc"),
          .skipUnreadable = options.flag("skipUnreadable")};
}

extract::Options readExtractOptions(const Params& options) {
  return {.overwrite = options.flag("overwrite"),
          .onlyNewer = options.flag("onlyNewer"),
          .skipAccessDenied = options.flag("skipAccessDenied"),
          .clearReadOnly = options.flag("clearReadOnly")};
}

Value describeArchive(std::shared_ptr<const zip::Archive> archive) {
  RecordWriter records;
  records.count(archive->bytes().size()).text(archive->comment()).count(archive->tolerated().size());
  for (const std::string& note : archive->tolerated()) records.text(note);
  records.text(encryptionsIn(*archive));
  zip::TimeReader times;
  // Each entry is one field, so that TypeScript can step over it.
  RecordWriter fields;
  for (const zip::Entry& entry : archive->entries()) {
    writeEntry(fields, entry, times);
    records.nested(fields);
  }
  const bool inMemory = archive->path().empty();
  const uint64_t weight = archive->entries().size() * sizeof(zip::Entry) + archive->bytes().size() -
                          (inMemory ? 0 : archive->directoryStart());
  return Value().with("records", records.take()).with("handle", Handle::of(std::move(archive), weight));
}

Value describeReport(const jobs::ZipReport& report) {
  RecordWriter records;
  records.count(report.entries).count(report.bytesIn).count(report.bytesOut);
  for (const auto& skipped : report.skipped) records.count(skipped.index).text(skipped.reason);
  return records.take();
}

Value describeReport(const extract::Report& report) {
  RecordWriter records;
  records.count(report.files).count(report.directories).count(report.bytes);
  for (const auto& skipped : report.skipped) records.text(skipped.path).text(skipped.reason);
  return records.take();
}

}  // namespace zipwright::binding
