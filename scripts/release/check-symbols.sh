#!/usr/bin/env bash
# Fails unless each Linux binary given is as portable as docs/install.md says. One for glibc must load on 2.34 with
# no other library than libgcc_s, and one for musl with musl alone. An addon must export nothing but its Node-API
# entry points.

set -euo pipefail
readonly FLOOR=2.34 MUSL=/usr/lib/x86_64-linux-musl/libc.so
status=0

complain() {
  echo "$binary $1" >&2
  status=1
}

defined_in() { readelf --wide --dyn-syms "$1" | awk '$7 ~ /^[0-9]+$/ && $5 != "LOCAL" { print $8 }'; }
libraries_of() { readelf --dynamic "$1" | sed -n 's/.*NEEDED.*\[\(.*\)\]/\1/p'; }

# refuse_any WHAT ALLOWED: complains of the lines of standard input that do not match the pattern.
refuse_any() {
  local found
  found=$(grep -Ev "^($2)$" | xargs || true)
  [[ -z $found ]] || complain "$1 $found"
}

check_glibc() {
  local newest
  newest=$(readelf --wide --version-info "$binary" | grep -o 'GLIBC_[0-9][0-9.]*' | cut -d_ -f2 | sort -V | tail -n 1) ||
    complain 'is neither static nor for glibc'
  [[ $(printf '%s\n' "$newest" "$FLOOR" | sort -V | tail -n 1) == "$FLOOR" ]] ||
    complain "needs glibc $newest, which is newer than $FLOOR: build it on Debian 12"
  refuse_any 'needs, at run time,' '(libc|libm|libgcc_s|ld-linux[-a-z0-9]*)\.so.*' < <(libraries_of "$binary")
  echo "$binary: glibc $newest"
}

# The linker lets a library leave any name undefined, and musl may not complain until it is called.
check_musl() {
  refuse_any 'needs, at run time,' 'libc\.so' < <(libraries_of "$binary")
  refuse_any 'needs these added to native/musl/:' '(napi|node_api)_.*' < <(
    readelf --wide --dyn-syms "$binary" | awk '$7 == "UND" && $5 == "GLOBAL" { print $8 }' | grep -vxFf <(defined_in "$MUSL")
  )
  echo "$binary: musl"
}

for binary in "$@"; do
  if [[ $binary == *.musl.node ]]; then
    check_musl
  elif [[ -n $(libraries_of "$binary") ]]; then
    check_glibc
  else
    echo "$binary: static"
  fi
  [[ $binary != *.node ]] ||
    refuse_any exports 'napi_register_module_v1|node_api_module_get_api_version_v1' < <(defined_in "$binary")
done
exit "$status"
