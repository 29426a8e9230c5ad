#include "codec/crc32.h"

#if ZIPWRIGHT_WITH_LIBDEFLATE
#include <libdeflate.h>
#else
#include <zlib.h>
#endif

namespace zipwright::codec {

uint32_t crc32(ByteView bytes, uint32_t seed) {
  // Both libraries answer a null pointer with 0, whatever the seed.
  if (bytes.empty()) return seed;
#if ZIPWRIGHT_WITH_LIBDEFLATE
  return libdeflate_crc32(seed, bytes.data(), bytes.size());
#else
  return static_cast<uint32_t>(crc32_z(seed, bytes.data(), bytes.size()));
#endif
}

}  // namespace zipwright::codec
