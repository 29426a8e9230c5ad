#pragma once

#include "base/bytes.h"

namespace zipwright::sevenzip {

// Whether a file that begins with these bytes is an ELF, PE or Mach-O program or library for x86 or x64.
// Other processors have branch filters too, but 7-Zip before 23 and bsdtar before 3.7 cannot read ARM64's.
bool isX86Executable(ByteView start);

}  // namespace zipwright::sevenzip
