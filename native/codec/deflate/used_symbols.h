#pragma once

#include "codec/deflate/deflate_format.h"

namespace zipwright::codec {

// The symbols that have a code. Listing them first spares later loops a branch that cannot be predicted.
class UsedSymbols {
 public:
  explicit UsedSymbols(ByteView lengths) {
    for (size_t symbol = 0; symbol < lengths.size(); ++symbol) {
      symbols_[count_] = static_cast<uint16_t>(symbol);
      count_ += lengths[symbol] != 0 ? 1 : 0;
    }
  }

  std::span<const uint16_t> list() const { return {symbols_.data(), count_}; }

 private:
  std::array<uint16_t, kLiteralSymbols> symbols_;
  size_t count_ = 0;
};

}  // namespace zipwright::codec
