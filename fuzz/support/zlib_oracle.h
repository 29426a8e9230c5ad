#pragma once

#include "codec_check.h"

namespace zipwright::fuzz {

// zlib's verdicts, as Oracles.
Outcome inflateWithZlib(ByteView encoded);
Outcome unzlibWithZlib(ByteView encoded);
Outcome gunzipWithZlib(ByteView encoded);

}  // namespace zipwright::fuzz
