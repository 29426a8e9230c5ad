#pragma once

#include "base/bytes.h"

namespace zipwright::codec {

// True when deflate has nothing to work with anywhere in `input`: its bytes are evenly spread, and it
// repeats itself and `history` no more than noise does. Ordinary data is told apart within its first few
// kilobytes.
bool isIncompressible(ByteView history, ByteView input);

}  // namespace zipwright::codec
