#pragma once

#include <functional>

#include "base/error.h"
#include "os/control.h"
#include "os/file.h"

namespace zipwright::jobs {

struct WalkRequest {
  std::string root;
  uint64_t depth = 0;  // how many levels to list; 0 gives the root alone
  bool followLinks = false;
  bool followRoot = true;
  std::vector<std::string> prunedNames;  // directories to leave out, in lower case
  std::string leftOut;                   // a file to leave out, under whatever name it is met
};

struct WalkItem {
  std::string path;  // below the root, with forward slashes; empty for the root
  os::FileInfo info;
  std::string linkTarget;
  // The caller may not want this item, so a failure to examine or list it is the caller's to judge.
  std::optional<Error> failure;
};

// Visits the root, then everything below it: each directory before its contents, and names in byte
// order. A link back to a directory being walked is given as an ELOOP failure. Files that zipwright is
// still writing are left out.
void walk(const WalkRequest& request, const os::Control& control,
          const std::function<void(const WalkItem&)>& visit);

}  // namespace zipwright::jobs
