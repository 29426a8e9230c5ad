#pragma once

#include "base/bytes.h"

namespace zipwright::os {

// A hint for a long block that will be used in full: large pages save faults and address translations.
void preferHugePages(MutableBytes block);

}  // namespace zipwright::os
