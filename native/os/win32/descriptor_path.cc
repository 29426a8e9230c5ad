#include "os/descriptor_path.h"

namespace zipwright::os {

// Windows has no such paths.
std::optional<File> descriptorNamedBy(const std::string& /*path*/) { return std::nullopt; }

}  // namespace zipwright::os
