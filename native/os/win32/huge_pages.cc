#include "os/huge_pages.h"

namespace zipwright::os {

// Windows gives large pages only to accounts with a special privilege.
void preferHugePages(MutableBytes /*block*/) {}

}  // namespace zipwright::os
