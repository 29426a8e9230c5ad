// The jobs of ts/seam/files.ts.

#include "generated/files.h"
#include "os/pump.h"

namespace zipwright::binding {
namespace {

Buffer readFile(const ReadFileParams& params, os::Control& control) {
  return withContext(params.path, {}, [&] {
    os::InputFile file(params.path);
    if (file.info().size > kMaxMemoryOutput) failOutputLimit(kMaxMemoryOutput);
    control.setTotal(file.info().size);
    os::ProgressSource counted(file, control);
    return os::readAll(counted, file.info().size);
  });
}

void writeFile(const WriteFileParams& params, os::Control& control) {
  os::OutputFile file(params.path);
  file.write(params.bytes.view);
  control.checkCancelled();
  file.commit();
}

void clearArchiveAttributes(const ClearArchiveAttributesParams& params, os::Control& /*control*/) {
  for (const std::string& path : params.paths) os::clearArchiveAttribute(path);
}

OpenReaderResult openReader(const OpenReaderParams& params, os::Control& /*control*/) {
  const auto reader = std::make_shared<jobs::FileReader>(params.path, params.range);
  return {reader, reader->size()};
}

Buffer readChunk(const ReadChunkParams& params, os::Control& /*control*/) {
  return params.reader->read(static_cast<size_t>(params.size));
}

OpenPositionalResult openPositional(const OpenPositionalParams& params, os::Control& /*control*/) {
  const auto file = std::make_shared<os::FileAccess>(os::File::open(params.path));
  return {file, file->size()};
}

Buffer readPositional(const ReadPositionalParams& params, os::Control& /*control*/) {
  return params.file->readRange(params.offset, static_cast<size_t>(params.length));
}

std::shared_ptr<jobs::FileWriter> openWriter(const OpenWriterParams& params, os::Control& /*control*/) {
  return std::make_shared<jobs::FileWriter>(params.path, params.mode, params.overwrite);
}

void writeChunk(const WriteChunkParams& params, os::Control& /*control*/) {
  if (!params.bytes.view.empty()) params.writer->write(params.bytes.view);
  if (params.commit) params.writer->commit();
}

WalkedItem describeWalked(const jobs::WalkItem& item) {
  return {.root = item.root,
          .name = item.name,
          .type = item.info.type,
          .size = item.info.size,
          .modifiedMs = item.info.modifiedMs,
          .permissions = item.info.mode,
          .dosAttributes = item.info.attributes,
          .linkTarget = item.linkTarget,
          .failure =
              item.failure ? std::optional(Failure{item.failure->code, item.failure->message}) : std::nullopt,
          .isUnlisted = item.isUnlisted,
          .metadata = item.metadata};
}

WalkBatch walkOn(const std::shared_ptr<jobs::Walker>& walker, uint64_t most, const os::Control& control) {
  WalkBatch batch;
  for (uint64_t count = 0; count < most; ++count) {
    control.checkCancelled();
    const std::optional<jobs::WalkItem> item = walker->next();
    if (!item) return batch;
    batch.items.add(describeWalked(*item));
    if (item->isUnlisted) break;
  }
  walker->rest();
  batch.walker = walker;
  return batch;
}

WalkBatch beginWalk(BeginWalkParams& params, os::Control& control) {
  return walkOn(std::make_shared<jobs::Walker>(std::move(params.request)), params.most, control);
}

WalkBatch continueWalk(const ContinueWalkParams& params, os::Control& control) {
  if (params.skipsFolder) params.walker->skipFolder();
  return walkOn(params.walker, params.most, control);
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/files_table.h"
