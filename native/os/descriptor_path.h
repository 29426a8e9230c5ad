#pragma once

#include "os/file.h"

namespace zipwright::os {

// When `path` stands for one of this process's descriptors, as /dev/stdout does, a copy of that descriptor.
// Opening the path instead would lose its position and its append mode, and fail for a socket.
std::optional<File> descriptorNamedBy(const std::string& path);

}  // namespace zipwright::os
