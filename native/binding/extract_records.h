#pragma once

// Between the records of ts/seam/extract.ts and the engine's own types.

#include "generated/extract.h"

namespace zipwright::binding {

NativeReport describe(extract::Report report);
// Takes the items out of the plan.
jobs::UnzipRequest requestOf(UnzipPlan& plan, bool hasBytesAtHand);

}  // namespace zipwright::binding
