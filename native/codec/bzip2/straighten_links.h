#pragma once

#include <bzlib.h>

namespace zipwright::codec::bzip2 {

// Makes a block that libbz2 has just parsed quicker to expand, to the same bytes. Only the prebuilds can.
void straightenLinks(bz_stream& stream);

}  // namespace zipwright::codec::bzip2
