#!/usr/bin/env bash
# Fails unless each Linux binary given loads on glibc 2.34 with no other library than libgcc_s, and unless
# an addon exports nothing but its Node-API entry points.

set -euo pipefail
readonly FLOOR=2.34
status=0

complain() {
  echo "$binary $1" >&2
  status=1
}

for binary in "$@"; do
  symbols=$(readelf --wide --dyn-syms "$binary")
  newest=$(readelf --wide --version-info "$binary" | grep -o 'GLIBC_[0-9][0-9.]*' | cut -d_ -f2 | sort -V | tail -n 1)
  [[ $(printf '%s\n' "$newest" "$FLOOR" | sort -V | tail -n 1) == "$FLOOR" ]] ||
    complain "needs glibc $newest, which is newer than $FLOOR: build it on Debian 12"
  libraries=$(readelf --dynamic "$binary" | sed -n 's/.*NEEDED.*\[\(.*\)\]/\1/p' | grep -Ev '^(libc|libm|libgcc_s|ld-linux[-a-z0-9]*)\.so' || true)
  [[ -z $libraries ]] || complain "needs $libraries at run time"
  exports=$(awk '$7 ~ /^[0-9]+$/ && $5 != "LOCAL" { print $8 }' <<<"$symbols" | grep -Ev '^(napi_register_module_v1|node_api_module_get_api_version_v1)$' || true)
  [[ $binary != *.node || -z $exports ]] || complain "exports $exports"
  echo "$binary: glibc $newest"
done
exit "$status"
