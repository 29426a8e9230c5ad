// The jobs of ts/seam/files.ts.

#include "generated/files.h"
#include "jobs/walk.h"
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

std::shared_ptr<jobs::FileWriter> openWriter(const OpenWriterParams& params, os::Control& /*control*/) {
  return std::make_shared<jobs::FileWriter>(params.path, params.mode);
}

void writeChunk(const WriteChunkParams& params, os::Control& /*control*/) {
  if (!params.bytes.view.empty()) params.writer->write(params.bytes.view);
  if (params.commit) params.writer->commit();
}

WalkedItem describe(const jobs::WalkItem& item) {
  return {.name = item.path,
          .type = item.info.type,
          .size = item.info.size,
          .modifiedMs = item.info.modifiedMs,
          .permissions = item.info.mode,
          .dosAttributes = item.info.attributes,
          .linkTarget = item.linkTarget,
          .failure = item.failure ? std::optional(WalkFailure{item.failure->code, item.failure->message})
                                  : std::nullopt};
}

std::vector<ListOut<WalkedItem>> walk(const WalkParams& params, os::Control& control) {
  jobs::WalkRequest request{.depth = params.depth,
                            .followLinks = params.followLinks,
                            .followRoot = params.followRoot,
                            .prunedNames = params.prunedNames,
                            .leftOut = params.leftOut};
  std::vector<ListOut<WalkedItem>> walks;
  for (const std::string& root : params.roots) {
    request.root = root;
    ListOut<WalkedItem>& items = walks.emplace_back();
    jobs::walk(request, control, [&](const jobs::WalkItem& item) { items.add(describe(item)); });
  }
  return walks;
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/files_table.h"
