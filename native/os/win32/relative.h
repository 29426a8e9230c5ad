#pragma once

// Names inside an open directory. Win32 can only go by path, and a path can be redirected by a junction
// between a check and its use, so these call the NT layer below it. None follows a link at `name`. Each
// returns 0 or a Win32 error number.

#include "os/win32/calls.h"

namespace zipwright::os {

enum class Opening : uint8_t { Existing, NewFile, NewDirectory };

// An empty name opens the directory itself again.
DWORD openRelative(Handle& opened, const Handle& directory, const std::string& name, DWORD access,
                   Opening opening = Opening::Existing, DWORD attributes = FILE_ATTRIBUTE_NORMAL);
DWORD linkRelative(const Handle& file, const Handle& directory, const std::string& name);
// Replaces a file or a link at `name`, even one that is read-only or that a reader of ours has open.
DWORD renameRelative(const Handle& file, const Handle& directory, const std::string& name);
// Also an empty directory, and a read-only file.
DWORD removeRelative(const Handle& directory, const std::string& name);

}  // namespace zipwright::os
