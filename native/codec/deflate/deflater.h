#pragma once

#include "codec/deflate/deflate_format.h"

namespace zipwright::codec {

// Our own compressor. Appends the blocks of `input`, which is not empty, ending on a byte boundary.
// `level` is 1 to 9. The bytes are the same on every platform.
void deflateWithOurOwn(ByteView history, ByteView input, DeflateVariant variant, int level, bool endsStream,
                       Buffer& out);

}  // namespace zipwright::codec
