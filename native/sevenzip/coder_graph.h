#pragma once

#include "sevenzip/header_fields.h"

namespace zipwright::sevenzip {

// Where a coder's input comes from when decoding.
struct CoderInput {
  bool isPacked = true;
  size_t index = 0;  // among the block's packed streams, or else among its coders
};

struct Coder {
  uint64_t method = 0;
  ByteView properties;
  std::vector<CoderInput> inputs;
  uint64_t outputSize = 0;
};

// How one block is decoded: a tree of coders, whose leaves are packed streams.
struct CoderGraph {
  // Reads the "Folder" record of 7zFormat.txt. The output sizes are not part of it.
  static CoderGraph read(HeaderReader& fields);

  bool uses(uint64_t method) const;

  std::vector<Coder> coders;
  size_t root = 0;  // the coder whose output is the block's contents
  size_t packedCount = 0;
};

}  // namespace zipwright::sevenzip
