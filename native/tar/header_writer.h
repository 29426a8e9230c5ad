#pragma once

#include "tar/header.h"

namespace zipwright::tar {

// Appends a ustar header, after a pax one if ustar cannot say it all.
void appendHeader(const Header& header, Buffer& out);

// The zeros that bring `size` bytes up to whole blocks.
ByteView paddingAfter(uint64_t size);

}  // namespace zipwright::tar
