#include "binding/job_table.h"
namespace zipwright::binding {
void addZipJobs(JobTable&) {}
}  // namespace zipwright::binding
