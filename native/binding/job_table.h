#pragma once

#include <functional>
#include <map>
#include <string>

#include "binding/params.h"
#include "os/control.h"

namespace zipwright::binding {

// A job, with its parameters captured. It runs on any thread and touches no JavaScript value.
using Work = std::function<Value(os::Control&)>;

// Each entry reads one job's parameters. ts/engine/ declares the same names with `defineJob`.
using JobTable = std::map<std::string, Work (*)(const Params&)>;

void addCodecJobs(JobTable& jobs);
void addDeltaJobs(JobTable& jobs);
void addFileJobs(JobTable& jobs);
void addFileStreamJobs(JobTable& jobs);
void addTarJobs(JobTable& jobs);
void addZipReadJobs(JobTable& jobs);
void addZipWriteJobs(JobTable& jobs);

}  // namespace zipwright::binding
