# Builds the prebuilds that Debian cannot, and packs them with the committed ones. This has not been run yet.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  macos:
    strategy:
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    env:
      MACOSX_DEPLOYMENT_TARGET: "13.0"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: brew install zlib libdeflate bzip2 xz zstd openssl@3
      - run: echo "CMAKE_PREFIX_PATH=$(brew --prefix zlib bzip2 openssl@3 | paste -s -d ":" -):$(brew --prefix)" >> "$GITHUB_ENV"
      - run: rm -rf prebuilds && scripts/release/prebuild.sh host
      - run: npm run build:ts && node examples/round-trip.mjs docs
      - uses: actions/upload-artifact@v4
        with:
          name: prebuilds-${{ matrix.runner }}
          path: prebuilds

  windows:
    runs-on: windows-2025
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: vcpkg install --triplet x64-windows-static zlib libdeflate bzip2 liblzma zstd
      - run: echo "CMAKE_PREFIX_PATH=$VCPKG_INSTALLATION_ROOT/installed/x64-windows-static" >> "$GITHUB_ENV"
      - run: rm -rf prebuilds && scripts/release/prebuild.sh host
      - run: npm run build:ts && node examples/round-trip.mjs docs
      - uses: actions/upload-artifact@v4
        with:
          name: prebuilds-windows
          path: prebuilds

  alpine:
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - name: Build in an Alpine container
        run: |
          docker run --rm -v "$PWD:/src" -w /src node:22-alpine sh -ec '
            apk add bash binutils cmake g++ make linux-headers zlib-dev zlib-static libdeflate-dev libdeflate-static \
              bzip2-dev bzip2-static xz-dev xz-static zstd-dev zstd-static openssl-dev openssl-libs-static
            rm -rf prebuilds
            scripts/release/prebuild.sh host
            npm run build:ts
            node examples/round-trip.mjs docs'
      # The addon alone: the stub beside it would replace the glibc one.
      - uses: actions/upload-artifact@v4
        with:
          name: prebuilds-alpine-${{ matrix.runner }}
          path: prebuilds/*/*.musl.node

  pack:
    needs: [macos, windows, alpine]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/download-artifact@v4
        with:
          pattern: prebuilds-*
          path: prebuilds
          merge-multiple: true
      - run: npm ci && npm pack
      - uses: actions/upload-artifact@v4
        with:
          name: package
          path: zipwright-*.tgz
