#pragma once

#include "base/bytes.h"

namespace zipwright::codec {

// Appends a complete stream made by libdeflate, or by zlib in a build without it. `level` is 1 to 9.
void deflateWithLibrary(ByteView input, int level, Buffer& out);

}  // namespace zipwright::codec
