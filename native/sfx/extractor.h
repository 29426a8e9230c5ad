#pragma once

#include "sfx/frontend.h"

namespace zipwright::sfx {

// The whole run of a self-extractor. It fills `settings`, which `frontend` reads, and returns the exit code.
int runExtractor(const std::vector<std::string>& words, Settings& settings, Frontend& frontend);

}  // namespace zipwright::sfx
