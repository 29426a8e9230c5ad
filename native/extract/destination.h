#pragma once

// The one place that creates files from the names in an archive, ZIP or tar.
//
// Every path is opened from the destination's handle without following links, so nothing is written
// through one. A file is complete and verified before it takes the place of another. Symbolic links
// are made last, and only if they stay inside; folders get their modes and times after that.

#include <map>
#include <mutex>
#include <set>

#include "base/io.h"
#include "extract/allowance.h"
#include "extract/folder_cursor.h"
#include "os/control.h"
#include "os/pending_file.h"

namespace zipwright::extract {

struct Options {
  bool overwrite = true;
  bool onlyNewer = false;
  bool skipAccessDenied = false;
  bool clearReadOnly = false;
};

struct Item {
  std::string path;  // from safePath
  int64_t modifiedMs = 0;
  std::optional<uint32_t> permissions;
  uint32_t dosAttributes = 0;
  uint64_t index = 0;  // the caller's own; it counts the entries and orders the report
};

struct Skipped {
  uint64_t index;
  std::string path;
  std::string reason;
};

struct Report {
  uint64_t files = 0;  // links too
  uint64_t directories = 0;
  uint64_t bytes = 0;
  std::vector<Skipped> skipped;
};

class Destination {
 public:
  // What one thread keeps between files.
  struct Workspace {
    explicit Workspace(const Destination& destination) : folders(destination.root_) {}
    FolderCursor folders;
    Buffer bytes;
  };

  // A file that has been begun. Destroyed without `endFile`, it leaves nothing behind.
  struct OpenFile final : Sink {
    OpenFile(Item item, FolderCursor::Folder folder, os::PendingFile output, bool inPlace)
        : item(std::move(item)), folder(std::move(folder)), output(std::move(output)), inPlace(inPlace) {}
    void write(ByteView bytes) override;

    Item item;
    FolderCursor::Folder folder;
    os::PendingFile output;
    bool inPlace;
    uint64_t size = 0;
  };

  // Creates the directory and its parents.
  Destination(const std::string& path, Options options);

  // `addFile`, `addSymlink` and `skip` may be called from several threads, for different paths.
  // The functions that return a bool give false when they skipped the item, and the report says why.

  bool addDirectory(const Item& item, Workspace& workspace);
  // Makes the folders above `item` ahead of time, so that a clash with a file does not depend on timing.
  void addParents(const Item& item, Workspace& workspace);
  // `open` is not called for a file that is skipped. Reading it counts as progress.
  bool addFile(const Item& item, uint64_t size, const std::function<Source&()>& open, Workspace& workspace,
               os::Control& control);
  // For a file whose bytes arrive over several calls. Nothing when it is skipped.
  // One that is all at hand is spared a temporary name.
  std::optional<OpenFile> beginFile(const Item& item, Workspace& workspace, bool isAllAtHand);
  void endFile(OpenFile& file);
  void addSymlink(Item item, std::string target);
  // `targetPath` is from safePath too, and must name a file that is in the destination by the end.
  void addHardLink(Item item, std::string targetPath, Workspace& workspace);
  void skip(const Item& item, std::string reason);

  // `onSymlink` hears whether each link was made.
  Report finish(const os::Control& control,
                const std::function<void(const Item&, bool made)>& onSymlink = {});

 private:
  struct Link {
    Item item;
    std::string target;
  };

  FolderCursor::Folder createFolder(std::string_view path, Workspace& workspace);
  bool wasCreated(std::string_view folder) const;
  void countHeld(const Item& item, size_t otherText = 0);
  bool unlessDenied(const Item& item, const std::function<bool()>& action);
  // Why what is at the item's path stays, or null.
  const char* whyKept(const Item& item, Workspace& workspace) const;
  bool mayReplace(const Item& item, Workspace& workspace);
  // Null when the item is skipped.
  FolderCursor::Folder folderForFile(const Item& item, Workspace& workspace);
  uint32_t modeOfFile(const Item& item) const;
  // Only a file whose bytes are `verified` may be written under its own name.
  OpenFile openFile(const Item& item, const FolderCursor::Folder& folder, bool verified) const;
  void writeFile(const Item& item, uint64_t size, Source& source, const FolderCursor::Folder& folder,
                 Workspace& workspace, os::Control& control);
  bool placeLink(const Item& item, Workspace& workspace,
                 const std::function<bool(const os::Directory&, const std::string&)>& create);
  bool tryHardLink(const Link& link, Workspace& workspace);
  bool makeSymlink(const Link& link, const std::map<std::string, std::string>& planned, Workspace& workspace);
  void finishDirectories(Workspace& workspace, const os::Control& control);
  void countFile(const std::string& path, uint64_t bytes);

  FolderCursor::Folder root_;
  Options options_;
  std::mutex mutex_;
  Report report_;
  Allowance allowance_;
  // Whatever lies below one of these was created too.
  std::set<std::string, std::less<>> createdFolders_;
  std::map<std::string, Item> directories_;
  std::map<std::string, Link> symlinks_;
  std::vector<Link> earlyHardLinks_;
};

}  // namespace zipwright::extract
