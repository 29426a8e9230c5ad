// The jobs of ts/seam/update.ts.

#include "generated/update.h"

namespace zipwright::binding {
namespace {

TryToLockResult tryToLock(const TryToLockParams& params, os::Control& /*control*/) {
  const auto lock = jobs::UpdateLock::tryToTake(params.path);
  if (!lock) return {};
  return {TakenLock{lock, lock->archive.info().size, lock->stagingPath}};
}

LocateTarEntriesResult locateTarEntries(const LocateTarEntriesParams& params, os::Control& control) {
  LocateTarEntriesResult result;
  result.warnings =
      jobs::findTarExtents(params.path, control, [&](const tar::Entry& entry, jobs::TarExtent extent) {
        result.entries.add(LocatedEntry{entry.name, entry.type, entry.linkTarget, entry.size,
                                        entry.modifiedMs, entry.mode, extent});
      });
  return result;
}

uint64_t spliceTar(const SpliceTarParams& params, os::Control& control) {
  return jobs::spliceTar(params.splice, control);
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/update_table.h"
