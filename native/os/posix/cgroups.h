#pragma once

namespace zipwright::os {

// `cores`, or fewer where this process's control groups (version 1 or 2) set a CPU quota.
unsigned limitByCgroups(unsigned cores);

}  // namespace zipwright::os
