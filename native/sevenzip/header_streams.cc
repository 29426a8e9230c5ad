// The part of a header that says where the contents are, and how they are coded.

#include "os/cancel_scope.h"
#include "sevenzip/format.h"
#include "sevenzip/header.h"
#include "zip/limits.h"

namespace zipwright::sevenzip {
namespace {

constexpr uint64_t kMostPackedPerBlock = 4;

std::vector<PackedStream> readPackInfo(HeaderReader& fields, const HeaderBounds& bounds) {
  uint64_t offset = bounds.dataStart + fields.size();
  const size_t count = fields.count();
  zip::checkEntryCount(count / kMostPackedPerBlock, bounds.maxEntries);
  std::vector<PackedStream> packed(count);
  if (count > 0)
    fields.expect(property::kSize);
  else
    fields.accept(property::kSize);
  for (PackedStream& stream : packed) {
    stream = {offset, fields.size()};
    offset += stream.size;
    if (offset > bounds.dataEnd) failHeader("describes data beyond the end of the archive");
  }
  if (fields.accept(property::kCrc)) {
    const auto crcs = fields.crcs(count);
    for (size_t i = 0; i < count; ++i) packed[i].crc = crcs[i];
  }
  fields.expect(property::kEnd);
  return packed;
}

// The bytes that `read` takes from `fields`.
template <typename Read>
ByteView bytesTakenBy(HeaderReader& fields, Read read) {
  const ByteView before = fields.rest();
  read();
  return before.first(before.size() - fields.remaining());
}

std::vector<Block> readBlocks(HeaderReader& fields, size_t packedCount) {
  fields.expect(property::kFolder);
  const size_t count = fields.count();
  if (count > packedCount) failHeader("describes more blocks than packed streams");
  fields.expectInline();
  std::vector<Block> blocks(count);
  std::vector<std::pair<size_t, size_t>> coderCountsAndRoots;
  size_t nextPacked = 0;
  for (Block& block : blocks) {
    os::CancelScope::check();
    CoderGraph graph;
    block.graphRecord = bytesTakenBy(fields, [&] { graph = CoderGraph::read(fields); });
    block.firstPacked = std::exchange(nextPacked, nextPacked + graph.packedCount);
    block.packedCount = graph.packedCount;
    block.isEncrypted = graph.uses(method::kAes);
    coderCountsAndRoots.emplace_back(graph.coders.size(), graph.root);
  }
  if (nextPacked > packedCount) failHeader("describes a block without its packed streams");

  fields.expect(property::kUnpackSizes);
  for (size_t i = 0; i < count; ++i) {
    blocks[i].outputSizes = bytesTakenBy(fields, [&] {
      const auto [coderCount, root] = coderCountsAndRoots[i];
      for (size_t coder = 0; coder < coderCount; ++coder) {
        const uint64_t size = fields.size();
        if (coder == root) blocks[i].size = size;
      }
    });
  }
  if (fields.accept(property::kCrc)) {
    const auto crcs = fields.crcs(count);
    for (size_t i = 0; i < count; ++i) blocks[i].crc = crcs[i];
  }
  fields.expect(property::kEnd);
  return blocks;
}

// Each block's last substream takes what the others leave.
std::vector<Substream> cutBlocks(HeaderReader& fields, const std::vector<Block>& blocks,
                                 const std::vector<uint64_t>& counts, bool hasSizes) {
  std::vector<Substream> substreams;
  for (size_t block = 0; block < blocks.size(); ++block) {
    if (counts[block] > 1 && !hasSizes) failHeader("lacks the sizes of the entries in a block");
    uint64_t offset = 0;
    for (uint64_t left = counts[block]; left > 0; --left) {
      const uint64_t room = blocks[block].size - offset;
      const uint64_t size = left == 1 ? room : fields.size();
      if (size > room) failHeader("describes entries that are larger than their block");
      substreams.push_back({block, offset, size, counts[block] == 1 ? blocks[block].crc : std::nullopt});
      offset += size;
    }
  }
  return substreams;
}

std::vector<Substream> readSubstreams(HeaderReader& fields, const std::vector<Block>& blocks,
                                      const HeaderBounds& bounds) {
  std::vector<uint64_t> counts(blocks.size(), 1);
  if (!fields.accept(property::kSubstreams)) return cutBlocks(fields, blocks, counts, false);
  if (fields.accept(property::kSubstreamCounts)) {
    uint64_t total = 0;
    for (uint64_t& count : counts) {
      count = fields.size();
      zip::checkEntryCount(total += count, bounds.maxEntries);
    }
  }
  std::vector<Substream> substreams = cutBlocks(fields, blocks, counts, fields.accept(property::kSize));
  if (fields.accept(property::kCrc)) {
    std::vector<Substream*> lacking;
    for (Substream& substream : substreams) {
      if (!substream.crc) lacking.push_back(&substream);
    }
    const auto crcs = fields.crcs(lacking.size());
    for (size_t i = 0; i < crcs.size(); ++i) lacking[i]->crc = crcs[i];
  }
  fields.expect(property::kEnd);
  return substreams;
}

}  // namespace

CoderGraph Block::graph() const {
  HeaderReader record(graphRecord);
  CoderGraph graph = CoderGraph::read(record);
  HeaderReader sizes(outputSizes);
  for (Coder& coder : graph.coders) coder.outputSize = sizes.size();
  return graph;
}

Streams readStreams(HeaderReader& fields, const HeaderBounds& bounds) {
  Streams streams;
  if (fields.accept(property::kPackInfo)) streams.packed = readPackInfo(fields, bounds);
  if (fields.accept(property::kUnpackInfo)) streams.blocks = readBlocks(fields, streams.packed.size());
  streams.substreams = readSubstreams(fields, streams.blocks, bounds);
  fields.expect(property::kEnd);
  return streams;
}

}  // namespace zipwright::sevenzip
