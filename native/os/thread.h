#pragma once

#include <functional>

namespace zipwright::os {

// Runs `work`, which must not throw, on a detached thread with room for a job. The system's usual stack may
// have none: it is 128 KiB with musl and 512 KiB on macOS.
void startThread(std::function<void()> work);

}  // namespace zipwright::os
