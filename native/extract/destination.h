#pragma once

// The one place that creates files from the names in an archive, ZIP or tar.
//
// Every path is opened from the destination's handle without following links, so nothing is written
// through one. A file is complete and verified before it takes the place of another. Symbolic links
// are made last, and by default only if they stay inside; folders get their modes and times after that.
// A folder replaces a file or a link, and either of those replaces a folder only if it is empty.

#include <map>
#include <set>

#include "base/io.h"
#include "extract/folder_cursor.h"
#include "extract/journal.h"
#include "extract/metadata_restorer.h"
#include "os/control.h"
#include "os/pending_file.h"

namespace zipwright::extract {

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
    void leaveHole(uint64_t count);

    Item item;
    FolderCursor::Folder folder;
    os::PendingFile output;
    bool inPlace;
    bool hasHoles = false;
    uint64_t size = 0;
  };

  // Creates the directory and its parents.
  Destination(const std::string& path, Journal& journal);

  // Items have been through `Journal::resolve`, and the caller runs each call in `Journal::attempt`.
  // `addFile` and `addSymlink` may be called from several threads, for different paths.

  // With `keepFolderLinks`, rewrites a resolved path so that it names the folders that the links on its way
  // lead to. Call it before any of the methods below. A link that leads outside is UNSAFE_PATH.
  void followFolderLinks(std::string& path, bool isDirectory, Workspace& workspace) const;
  void addDirectory(const Item& item, Workspace& workspace);
  // For a directory that was added before all of its metadata was known.
  void updateDirectory(const Item& item);
  // Makes the folders above `item` ahead of time, so that a clash with a file does not depend on timing.
  void addParents(const Item& item, Workspace& workspace);
  // False when the file is skipped, and then `open` is not called. Reading it counts as progress.
  bool addFile(const Item& item, uint64_t size, const std::function<Source&()>& open, Workspace& workspace,
               os::Control& control);
  // For a file whose bytes arrive over several calls. Nothing when it is skipped.
  // If `isAllAtHand`, it is written under its own name, and needs no temporary one.
  std::optional<OpenFile> beginFile(const Item& item, Workspace& workspace, bool isAllAtHand);
  // False when a file that must not be replaced has taken its name meanwhile.
  bool endFile(OpenFile& file);
  void addSymlink(Item item, std::string target);
  // `targetPath` is from safePath too, and must name a file that is in the destination by the end.
  void addHardLink(Item item, std::string targetPath, Workspace& workspace, const os::Control& control);
  // Whether a hard link to `path` could be made now, and would have this size.
  static bool holdsFile(const std::string& path, uint64_t size, Workspace& workspace);
  // Where there are no hard links, files are copied instead: this many bytes of them in all, at most.
  void limitCopies(uint64_t bytes);

  // `onSymlink` hears whether each link was made.
  void finish(const os::Control& control, const std::function<void(const Item&, bool made)>& onSymlink = {});

 private:
  struct Link {
    Item item;
    std::string target;
  };
  using CreateLink = std::function<bool(const os::Directory&, const std::string&)>;

  // Why what is at the item's path stays, or null.
  const char* whyKept(const Item& item, Workspace& workspace) const;
  bool mayReplace(const Item& item, Workspace& workspace);
  // Null when the item is skipped.
  FolderCursor::Folder folderForFile(const Item& item, Workspace& workspace);
  uint32_t allowedMode(uint32_t mode) const;
  uint32_t modeOfFile(const Item& item) const;
  // Only a file whose bytes are `verified` may be written under its own name.
  OpenFile openFile(const Item& item, const FolderCursor::Folder& folder, bool verified) const;
  // Gives `temporary` the item's name. False when a later entry has made that a folder.
  bool replaceWith(os::PendingName& temporary, const Item& item, const os::Directory& folder);
  void countFile(const std::string& path, uint64_t bytes);

  // In destination_folders.cc.
  FolderCursor::Folder createFolder(std::string_view path, Workspace& workspace);
  // The same for the item or its parent, in place of a file or link where the options allow that.
  FolderCursor::Folder createFolderFor(const Item& item, std::string_view path, Workspace& workspace);
  bool wasCreated(std::string_view folder) const;
  bool removeFileInTheWay(const Item& item, std::string_view folderPath, Workspace& workspace);
  bool removeEmptyFolder(const Item& item, const os::Directory& parent);
  // Whether a later entry is a folder with the item's path. If so, it warns.
  bool isReplacedByFolder(const Item& item);
  void finishDirectory(const Item& item, Workspace& workspace);
  void finishDirectories(Workspace& workspace, const os::Control& control);

  // In destination_links.cc.
  bool placeLink(const Item& item, Workspace& workspace, const CreateLink& create);
  bool tryHardLink(const Link& link, Workspace& workspace, const os::Control& control);
  void copyForLink(const Link& link, os::File target, Workspace& workspace, const os::Control& control);
  bool makeSymlink(const Link& link, const std::map<std::string, std::string>& planned, Workspace& workspace);
  void finishLinks(Workspace& workspace, const os::Control& control,
                   const std::function<void(const Item&, bool)>& onSymlink);

  FolderCursor::Folder root_;
  Journal& journal_;
  const Options& options_;
  MetadataRestorer restorer_;
  std::mutex mutex_;
  // Whatever lies below one of these was created too.
  std::set<std::string, std::less<>> createdFolders_;
  std::map<std::string, Item> directories_;
  // Hashes of the folders that `addParents` made ready. They may be empty now, but must not be replaced.
  std::unordered_set<size_t> neededFolders_;
  std::map<std::string, Link> symlinks_;
  std::vector<Link> earlyHardLinks_;
  uint64_t copyLimit_ = std::numeric_limits<uint64_t>::max();
  uint64_t bytesCopied_ = 0;
};

}  // namespace zipwright::extract
