#include "os/system.h"

// A program is never unloaded, and a statically linked one must not call dlopen.
void zipwright::os::pinLibrary() {}
