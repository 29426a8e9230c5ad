#include "zip/entry_draft.h"

#include <algorithm>

#include "base/little_endian.h"
#include "os/unix_metadata.h"
#include "zip/extra_fields.h"
#include "zip/times.h"

namespace zipwright::zip {
namespace {

using codec::Format;
using crypto::Encryption;

constexpr uint16_t kMadeByUnix = 3 << 8 | 63;
constexpr uint32_t kKeptAttributes =
    os::attribute::kHidden | os::attribute::kSystem | os::attribute::kArchive;
constexpr uint32_t kSetIdBits = os::kSetUid | os::kSetGid;

uint32_t externalAttributes(const EntrySpec& spec, const os::FileInfo* file) {
  const bool isDirectory = spec.type == os::FileType::Directory;
  const bool isLink = spec.type == os::FileType::Symlink;
  const uint32_t type = isDirectory ? unix_type::kDirectory : isLink ? unix_type::kSymlink : unix_type::kFile;
  const uint32_t permissions = spec.permissions.value_or(file != nullptr ? file->mode & ~kSetIdBits
                                                         : isDirectory   ? 0755
                                                         : isLink        ? 0777
                                                                         : 0644);
  uint32_t dos = spec.dosAttributes | (file != nullptr ? file->attributes : 0);
  if (isDirectory) dos |= os::attribute::kDirectory;
  if (!isDirectory && (permissions & 0200) == 0) dos |= os::attribute::kReadOnly;
  return (type | (permissions & 07777)) << 16 | (dos & 0x3F);
}

// Readers tell an archive from a POSIX system by its owner fields. This one, being empty, names no owner.
void markAsPosix(Buffer& fields) {
  if (!extra::find(fields.view(), extra::kUnixOwner) && !extra::find(fields.view(), extra::kNewUnixOwner))
    extra::append(fields, extra::kUnixOwner, {});
}

void setText(Header& header, const EntrySpec& spec) {
  header.name = spec.name;
  header.comment = spec.comment;
  header.flags = static_cast<uint16_t>((header.flags & ~flag::kUtf8) | (spec.utf8 ? flag::kUtf8 : 0));
  for (Buffer* fields : {&header.extra, &header.localExtra}) {
    *fields = extra::without(fields->view(), {extra::kUnicodePath, extra::kUnicodeComment});
    if (spec.isPosixName) markAsPosix(*fields);
  }
}

// EPUB and OpenDocument readers look for this entry's bytes right after its name.
bool hasFixedOffset(const Header& header) { return header.name == "mimetype"; }

void setTime(Header& header, int64_t modifiedMs, const WriterOptions& options) {
  header.dosTime = toDosTime(modifiedMs, options.dosTimesInUtc);
  for (Buffer* fields : {&header.extra, &header.localExtra}) {
    // These two hold an owner beside their times.
    const bool wasPosix =
        extra::find(fields->view(), extra::kOldUnix) || extra::find(fields->view(), extra::kPkwareUnix);
    *fields = withoutTimeFields(fields->view());
    if (wasPosix) markAsPosix(*fields);
    if (fields != &header.localExtra || !hasFixedOffset(header)) appendTimeField(*fields, modifiedMs);
  }
}

uint16_t methodFlags(Format format, int level) {
  if (format == Format::Lzma) return flag::kMethodBit1;
  if (format != Format::Deflate && format != Format::Deflate64) return 0;
  return level >= 8   ? flag::kMethodBit1
         : level == 2 ? flag::kMethodBit2
         : level <= 1 ? flag::kMethodBit1 | flag::kMethodBit2
                      : 0;
}

void setWrapping(EntryDraft& draft, Format format, const WriterOptions& options) {
  Header& header = draft.header;
  const Method method = methodOf(format);
  header.method = method.id;
  header.versionNeeded = std::max<uint16_t>(method.versionNeeded, header.name.ends_with('/') ? 20 : 0);
  header.flags = (header.flags & flag::kUtf8) | methodFlags(format, draft.level);
  for (Buffer* fields : {&header.extra, &header.localExtra})
    *fields = extra::without(fields->view(), {extra::kAes});
  if (draft.encryption == Encryption::None) return;

  header.flags |= flag::kEncrypted;
  header.versionNeeded =
      std::max<uint16_t>(header.versionNeeded, draft.encryption == Encryption::ZipCrypto ? 20 : 51);
  if (draft.encryption == Encryption::ZipCrypto) return;
  draft.storesCrc = options.aesKeepsCrc;
  header.method = kAesMethod;
  Buffer aes;
  FieldWriter(aes)
      .u16(draft.storesCrc ? 1 : 2)
      .bytes(asBytes("AE"))
      .u8(static_cast<uint8_t>(draft.encryption))
      .u16(method.id);
  for (Buffer* fields : {&header.extra, &header.localExtra}) extra::append(*fields, extra::kAes, aes.view());
}

void applyEdits(Header& header, const EntrySpec& spec, const WriterOptions& options) {
  if (!spec.keepsOriginalText) setText(header, spec);
  if (spec.original && spec.permissions) {
    header.madeBy = kMadeByUnix;
    header.externalAttributes =
        externalAttributes(spec, nullptr) | (header.externalAttributes & kKeptAttributes);
  }
  if (spec.modifiedMs) setTime(header, *spec.modifiedMs, options);
  if (spec.owner) {
    setOwnerField(header.extra, *spec.owner);
    if (!hasFixedOffset(header)) setOwnerField(header.localExtra, *spec.owner);
  }
  header.internalAttributes =
      static_cast<uint16_t>((header.internalAttributes & ~1U) | (spec.isText ? 1U : 0U));
}

EntryDraft openRawCopy(const EntrySpec& spec, const ArchivedContent& original, const WriterOptions& options) {
  const Entry& entry = original.entry();
  auto stored = std::make_shared<StoredBytes>(*original.archive, entry);
  EntryDraft draft{.header = Header::copyOf(entry, stored->localExtra()),
                   .source = stored,
                   .inputSize = entry.compressedSize,
                   .precompressed = true};
  if (spec.isStreamed()) draft.source = std::get<StreamedContent>(spec.content);
  applyEdits(draft.header, spec, options);
  // With a descriptor, ZipCrypto's header checks the time of day, so both have to stay.
  if (entry.wrapping().encryption == Encryption::ZipCrypto && entry.has(flag::kDescriptor)) {
    draft.header.dosTime = (draft.header.dosTime & 0xFFFF0000) | (stored->localDosTime() & 0xFFFF);
  } else {
    draft.header.flags &= static_cast<uint16_t>(~flag::kDescriptor);
  }
  return draft;
}

}  // namespace

bool EntryDraft::isPrecompressed(const EntrySpec& spec) {
  return spec.copyRaw ||
         (std::holds_alternative<DeflatedContent>(spec.content) && spec.format == Format::Deflate);
}

EntryDraft EntryDraft::open(const EntrySpec& spec, std::optional<uint64_t> size, const WriterOptions& options,
                            const os::Threads& threads) {
  const std::optional<ArchivedContent>& original = spec.original;
  if (original && spec.copyRaw) return openRawCopy(spec, *original, options);

  const bool isFile = spec.type == os::FileType::File;
  const Format format = isFile && size != 0U ? spec.format : Format::Stored;
  EntryDraft draft{.format = format,
                   .level = spec.level,
                   .encryption = spec.type == os::FileType::Directory ? Encryption::None : spec.encryption};
  OpenContent opened;
  if (isPrecompressed(spec) && format == Format::Deflate) {
    opened.source = std::make_shared<MemorySource>(std::get<DeflatedContent>(spec.content).bytes);
    draft.format = Format::Stored;
    draft.precompressed = true;
  } else {
    opened = openContent(spec.content, spec.originalPassword, threads);
  }
  draft.source = opened.source;
  draft.file = opened.file;
  const os::FileInfo* file = opened.file ? &opened.file->info() : nullptr;
  draft.inputSize = file != nullptr ? file->size : size;

  Header& header = draft.header;
  if (original) {
    // Some fields, such as the timestamp, have another form in the directory.
    header =
        Header::copyOf(original->entry(), StoredBytes(*original->archive, original->entry()).localExtra());
  } else {
    header.madeBy = kMadeByUnix;
    header.externalAttributes = externalAttributes(spec, file);
    header.hasDroppedSetId = !spec.permissions && file != nullptr && (file->mode & kSetIdBits) != 0;
  }
  applyEdits(header, spec, options);
  if (file != nullptr && !spec.modifiedMs) setTime(header, file->modifiedMs, options);
  setWrapping(draft, format, options);
  if (draft.precompressed) {
    const auto& deflated = std::get<DeflatedContent>(spec.content);
    draft.setMeasured(deflated.crc, deflated.size);
  }
  return draft;
}

std::unique_ptr<crypto::EntryCipher> EntryDraft::beginEncrypting(const WriterOptions& options,
                                                                 Buffer& out) const {
  if (encryption == Encryption::None) return nullptr;
  const std::string& password = options.encryptPassword.bytesFor(encryption);
  if (password.empty()) fail(code::kPasswordRequired, "encryption was asked for, but the password is empty");
  const uint32_t check = header.has(flag::kDescriptor) ? header.dosTime >> 8 : header.crc >> 24;
  return crypto::beginEncrypting(encryption, password, static_cast<uint8_t>(check), out);
}

void EntryDraft::setMeasured(uint32_t crc, uint64_t size) {
  header.crc = storesCrc ? crc : 0;
  header.size = size;
}

}  // namespace zipwright::zip
