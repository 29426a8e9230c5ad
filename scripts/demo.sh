#!/usr/bin/env bash
# Builds zipwright, then zips and unzips a folder: the one given, or else the installed node_modules.

folder=${1:+$(realpath "$1")}
source "$(dirname "$0")/setup.sh"
build_from_source
node examples/round-trip.mjs "${folder:-node_modules}"
