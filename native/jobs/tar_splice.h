#pragma once

// Makes a new version of a tar archive from the blocks of the old one and those of a plain tar of additions.
// Entries are copied as they are stored, so they keep even the fields that we do not read.

#include "codec/codec.h"
#include "os/control.h"
#include "tar/reader.h"

namespace zipwright::jobs {

// Where an entry lies in the uncompressed archive: from the end of the entry before it to the end of its own
// padding. So global pax headers and volume labels belong to the entry that they precede.
struct TarExtent {
  uint64_t start = 0;
  uint64_t end = 0;
};

// Calls `found` for each entry, and gives what was wrong with the archive but did not stop it being read.
std::vector<std::string> findTarExtents(const std::string& path, os::Control& control,
                                        const std::function<void(const tar::Entry&, TarExtent)>& found);

struct TarPiece {
  enum class Action : uint8_t {
    Copy,
    KeepGlobals,  // only its global headers: the entry itself goes
    Rename        // the entry without those, under `name` and, for a hard link, with `linkTarget`
  };

  Action action = Action::Copy;
  bool isAdded = false;
  TarExtent extent;
  std::string name;
  std::string linkTarget;
};

struct TarSplice {
  std::string path;
  std::string addedPath;
  codec::Format format = codec::Format::Stored;
  int level = codec::kDefaultLevel;
  std::optional<int> zstdLevel;
  std::vector<TarPiece> pieces;
};

// Replaces the file at `path`, whole or not at all, and gives its new size.
uint64_t spliceTar(const TarSplice& splice, os::Control& control);

}  // namespace zipwright::jobs
