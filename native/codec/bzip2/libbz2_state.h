#pragma once

// libbz2's private state, which only the prebuilds may touch, since they pin its version.

#ifdef ZIPWRIGHT_PINNED_LIBRARIES
extern "C" {
#include <bzlib_private.h>
}
#endif
