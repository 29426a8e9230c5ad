#pragma once

#include "base/bytes.h"

namespace zipwright::codec {

// The CRC-32 of ZIP and gzip, continued from `seed`.
uint32_t crc32(ByteView bytes, uint32_t seed = 0);

}  // namespace zipwright::codec
