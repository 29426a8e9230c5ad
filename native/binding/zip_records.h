#pragma once

// Between the records of ts/seam/zip-read.ts and the engine's own types.

#include "generated/zip_read.h"
#include "zip/times.h"

namespace zipwright::binding {

zip::Content toContent(Content content);
jobs::UnzipItem toItem(UnzipItem item);
DirectoryRecord describeEntry(const zip::Entry& entry, zip::TimeReader& times);
OpenedArchive describeArchive(const std::shared_ptr<const zip::Archive>& archive);

}  // namespace zipwright::binding
