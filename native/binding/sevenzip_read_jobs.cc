// The jobs of ts/seam/sevenzip-read.ts.

#include "binding/extract_records.h"
#include "generated/sevenzip_read.h"
#include "sevenzip/format.h"
#include "sevenzip/methods.h"
#include "zip/volumes.h"

namespace zipwright::binding {
namespace {

sevenzip::DecodingSetup setupFor(const SevenZipAccess& access, const os::Control& control) {
  sevenzip::DecodingSetup setup{
      .file = access.file.value_or(nullptr),
      .keys = access.keys.value_or(nullptr),
      .threads = control.threads(),
      .maxDictionarySize = access.maxDictionarySize.value_or(codec::kDefaultMaxDictionarySize)};
  setup.maxReadAhead = 4 * std::min(access.maxTotalSize, setup.maxReadAhead / 4);
  auto blockKeys = std::make_shared<sevenzip::KeysByBlock>();
  for (const auto& [block, keys] : access.blockKeys) blockKeys->emplace(block, keys);
  setup.blockKeys = std::move(blockKeys);
  if (!setup.file) setup.file = setup.fetched = std::make_shared<sevenzip::FetchedRanges>(access.size);
  return setup;
}

SevenZipBlock describeBlock(const sevenzip::Streams& streams, const sevenzip::Block& block) {
  const sevenzip::CoderGraph graph = block.graph();
  const uint64_t packedSize = streams.endOf(block) - streams.startOf(block);
  SevenZipBlock described{.packed = {streams.startOf(block), packedSize},
                          .size = block.size,
                          .isCompressed = sevenzip::compresses(graph),
                          .isEncrypted = block.isEncrypted,
                          .isVerbatim = graph.coders.size() == 1 && graph.uses(sevenzip::method::kCopy) &&
                                        packedSize == block.size};
  try {
    sevenzip::checkDecodable(graph);
  } catch (Error& error) {
    described.whyUnsupported = std::move(error.message);
  }
  return described;
}

OpenedSevenZip describeSevenZip(const std::shared_ptr<const sevenzip::Archive>& archive,
                                const os::Control& control) {
  const sevenzip::Header& header = archive->header();
  OpenedSevenZip opened{.archive = archive, .names = Buffer(header.names)};
  for (const sevenzip::Block& block : header.streams.blocks) {
    control.checkCancelled();
    opened.blocks.add(describeBlock(header.streams, block));
  }
  for (size_t place = 0; place < header.entries.size(); ++place) {
    const sevenzip::Entry& entry = header.entries[place];
    opened.deletions += entry.isDeletion ? 1 : 0;
    if (entry.isDeletion) continue;
    const auto contents =
        entry.substream ? header.streams.substreams[*entry.substream] : sevenzip::Substream();
    opened.totalSize = std::min(opened.totalSize + contents.size, zip::kLargestNumber);
    opened.records.add({.place = place,
                        .type = entry.type(),
                        .block = entry.substream ? std::optional<uint64_t>(contents.block) : std::nullopt,
                        .offset = contents.offset,
                        .size = contents.size,
                        .modifiedMs = entry.modifiedMs,
                        .permissions = entry.permissions(),
                        .dosAttributes = entry.attributes & 0xFF});
  }
  return opened;
}

std::shared_ptr<sevenzip::Keys> makeSevenZipKeys(const MakeSevenZipKeysParams& params,
                                                 os::Control& /*control*/) {
  return std::make_shared<sevenzip::Keys>(params.password.view);
}

OpenSevenZipFilesResult openSevenZipFiles(const OpenSevenZipFilesParams& params, os::Control& /*control*/) {
  std::shared_ptr<const RandomAccess> file = std::make_shared<os::FileAccess>(os::File::open(params.path));
  if (params.path.ends_with(".001"))
    file = std::make_shared<zip::Volumes>(zip::Volumes::numberedFrom(params.path));
  return {file, file->size()};
}

std::shared_ptr<const RandomAccess> holdBytes(const HoldBytesParams& params, os::Control& /*control*/) {
  return std::make_shared<MemoryAccess>(params.bytes);
}

OpenSevenZipResult openSevenZip(OpenSevenZipParams& params, os::Control& control) {
  sevenzip::DecodingSetup setup = setupFor(params.access, control);
  if (setup.fetched)
    setup.file = std::make_shared<zip::HeldRanges>(params.access.size, std::move(params.ranges));
  try {
    return {describeSevenZip(std::make_shared<sevenzip::Archive>(setup, params.label, params.maxEntries),
                             control)};
  } catch (const zip::MissingRange& missing) {
    return {.missing = {missing.offset, missing.size}};
  }
}

std::shared_ptr<sevenzip::EntryReader> openSevenZipReader(const OpenSevenZipReaderParams& params,
                                                          os::Control& control) {
  return std::make_shared<sevenzip::EntryReader>(params.archive, setupFor(params.access, control));
}

ReadSevenZipResult readSevenZip(const ReadSevenZipParams& params, os::Control& /*control*/) {
  sevenzip::EntryReader& reader = *params.reader;
  if (params.fetched) reader.setup().fetched->add(*params.fetched);
  if (params.start) reader.begin(static_cast<size_t>(params.start->place), params.start->name);
  ReadSevenZipResult result{};
  try {
    result.isComplete = reader.read(result.bytes, static_cast<size_t>(params.size));
  } catch (const zip::MissingRange& missing) {
    result.missing = {missing.offset, missing.size};
  }
  result.hasProvenKey = reader.hasProvenKey();
  return result;
}

std::shared_ptr<sevenzip::Extraction> openSevenZipExtraction(OpenSevenZipExtractionParams& params,
                                                             os::Control& control) {
  return std::make_shared<sevenzip::Extraction>(
      params.archive, setupFor(params.access, control),
      std::vector<size_t>(params.places.begin(), params.places.end()), requestOf(params.plan, false),
      params.onlyVerifies, control);
}

RunSevenZipExtractionResult runSevenZipExtraction(const RunSevenZipExtractionParams& params,
                                                  os::Control& control) {
  if (params.fetched) params.extraction->setup().fetched->add(*params.fetched);
  std::optional<Span> lacking;
  try {
    params.extraction->run(control);
  } catch (const zip::MissingRange& missing) {
    lacking = {missing.offset, missing.size};
  }
  return {lacking, control.bytesDone(), control.entriesDone()};
}

NativeReport finishSevenZipExtraction(const FinishSevenZipExtractionParams& params, os::Control& control) {
  return describe(params.extraction->finish(control));
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/sevenzip_read_table.h"
