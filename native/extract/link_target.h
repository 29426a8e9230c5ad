#pragma once

#include <map>
#include <memory>

#include "os/directory.h"

namespace zipwright::extract {

struct LinkVerdict {
  bool staysInside = false;
  bool isDirectory = false;
  bool tooWinding = false;  // it was given up on
};

// Follows a link that is about to be made at `path` below `root`, through the links on disk and the
// `planned` ones (path to target). ".." is allowed only while the way has led through real directories,
// which extraction never replaces; after a link or a missing name its meaning could still change.
LinkVerdict judgeLink(const std::shared_ptr<const os::Directory>& root, const std::string& path,
                      const std::string& target, const std::map<std::string, std::string>& planned);

}  // namespace zipwright::extract
