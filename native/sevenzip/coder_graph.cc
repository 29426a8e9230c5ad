#include "sevenzip/coder_graph.h"

#include <algorithm>

#include "sevenzip/format.h"

namespace zipwright::sevenzip {
namespace {

// 7-Zip's largest graph, encrypted BCJ2, has 8 coders and 11 inputs.
constexpr uint64_t kMaxCoders = 32;
constexpr uint64_t kMaxCoderInputs = 4;

[[noreturn]] void failGraph() { failHeader("joins the coders of a block in an impossible way"); }

Coder readCoder(HeaderReader& fields) {
  const uint8_t flags = fields.u8();
  const size_t idSize = flags & coder_flag::kIdSize;
  if ((flags & coder_flag::kReserved) != 0 || idSize > sizeof(uint64_t))
    fail(code::kUnsupported, "the 7z header describes a coder in an unknown way");
  Coder coder;
  for (const uint8_t byte : fields.bytes(idSize)) coder.method = coder.method << 8 | byte;
  uint64_t inputCount = 1;
  if ((flags & coder_flag::kHasStreamCounts) != 0) {
    inputCount = fields.number();
    if (fields.number() != 1 || inputCount == 0 || inputCount > kMaxCoderInputs)
      fail(code::kUnsupported, "the 7z header describes a coder with an unusual number of streams");
  }
  coder.inputs.resize(static_cast<size_t>(inputCount));
  if ((flags & coder_flag::kHasProperties) != 0) coder.properties = fields.sizedBytes();
  return coder;
}

// Marks an index as used, and gives it back.
size_t claimIndex(std::vector<bool>& used, uint64_t index) {
  if (index >= used.size() || used[static_cast<size_t>(index)]) failGraph();
  used[static_cast<size_t>(index)] = true;
  return static_cast<size_t>(index);
}

size_t firstUnused(const std::vector<bool>& used) {
  return static_cast<size_t>(std::find(used.begin(), used.end(), false) - used.begin());
}

// No output is used twice, so a cycle cannot be reached from the root.
size_t countReachable(const std::vector<Coder>& coders, size_t root) {
  std::vector<size_t> reached{root};
  for (size_t i = 0; i < reached.size(); ++i) {
    for (const CoderInput& input : coders[reached[i]].inputs) {
      if (!input.isPacked) reached.push_back(input.index);
    }
  }
  return reached.size();
}

}  // namespace

CoderGraph CoderGraph::read(HeaderReader& fields) {
  const uint64_t coderCount = fields.number();
  if (coderCount == 0) failGraph();
  if (coderCount > kMaxCoders)
    fail(code::kLimitExceeded, "a block has more coders than the limit of " + std::to_string(kMaxCoders));
  CoderGraph graph;
  while (graph.coders.size() < coderCount) graph.coders.push_back(readCoder(fields));

  // The header numbers the inputs of all coders in one run.
  std::vector<CoderInput*> inputs;
  for (Coder& coder : graph.coders) {
    for (CoderInput& input : coder.inputs) inputs.push_back(&input);
  }
  std::vector<bool> usedInputs(inputs.size());
  std::vector<bool> usedOutputs(graph.coders.size());
  for (size_t pair = 1; pair < coderCount; ++pair) {
    CoderInput& input = *inputs[claimIndex(usedInputs, fields.number())];
    input = {.isPacked = false, .index = claimIndex(usedOutputs, fields.number())};
  }
  graph.root = firstUnused(usedOutputs);
  graph.packedCount = inputs.size() - (graph.coders.size() - 1);
  for (size_t packed = 0; packed < graph.packedCount; ++packed) {
    const uint64_t input = graph.packedCount == 1 ? firstUnused(usedInputs) : fields.number();
    inputs[claimIndex(usedInputs, input)]->index = packed;
  }
  if (countReachable(graph.coders, graph.root) != coderCount) failGraph();
  return graph;
}

bool CoderGraph::uses(uint64_t method) const {
  return std::ranges::find(coders, method, &Coder::method) != coders.end();
}

}  // namespace zipwright::sevenzip
