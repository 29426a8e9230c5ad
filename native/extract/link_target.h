#pragma once

#include <map>
#include <memory>

#include "extract/folder_cursor.h"

namespace zipwright::extract {

struct LinkVerdict {
  bool staysInside = false;
  bool isDirectory = false;
  bool tooWinding = false;  // it was given up on
};

// Follows a link that is about to be made at `path` below `root`, through the links on disk and the
// `planned` ones (path to target). ".." is allowed only while the way has led through directories with
// contents, which extraction never replaces. After a link, an empty directory or a missing name, a later
// archive could change its meaning.
LinkVerdict judgeLink(const std::shared_ptr<const os::Directory>& root, const std::string& path,
                      const std::string& target, const std::map<std::string, std::string>& planned);

// The path of a folder below `root`, with each link to a folder replaced by where it leads. From the first
// name that is neither, the path is kept as it is. A link that leads outside is UNSAFE_PATH.
std::string realFolderPath(const os::Directory& root, std::string_view path, FolderCursor& cursor);

}  // namespace zipwright::extract
