// Apart from system.cc, so that the stub can link its own in its place.

#include <dlfcn.h>

#include "os/system.h"

namespace zipwright::os {

void pinLibrary() {
  static const char anchor = 0;
  Dl_info library;
  if (dladdr(&anchor, &library) != 0) dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

}  // namespace zipwright::os
