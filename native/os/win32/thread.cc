#include "os/thread.h"

#include <thread>
#include <utility>

namespace zipwright::os {

// Windows gives each thread the stack of the program's first, a megabyte or more.
void startThread(std::function<void()> work) { std::thread(std::move(work)).detach(); }

}  // namespace zipwright::os
