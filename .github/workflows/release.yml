# Builds the prebuilds that Debian cannot, runs the tests on each, and packs them with the committed ones.
# This has not been run yet.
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
        include:
          - { runner: macos-15, target: darwin-arm64 }
          - { runner: macos-15-intel, target: darwin-x64 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # Homebrew's static libraries are built for the runner's macOS, so that is the oldest that the addon runs on.
      - name: Install the libraries, and the programs that the tests call
        run: |
          brew install zlib libdeflate bzip2 xz zstd openssl@3 sevenzip gnu-tar zip unzip
          echo "CMAKE_PREFIX_PATH=$(brew --prefix zlib bzip2 openssl@3 | paste -s -d : -):$(brew --prefix)" >> "$GITHUB_ENV"
          echo "$(brew --prefix gnu-tar)/libexec/gnubin" >> "$GITHUB_PATH"
          echo "$(brew --prefix zip)/bin" >> "$GITHUB_PATH"
          echo "$(brew --prefix unzip)/bin" >> "$GITHUB_PATH"
      - run: scripts/release/prebuild.sh host
      - run: npm run build:ts && scripts/release/test-prebuild.sh
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: prebuilds/${{ matrix.target }}

  windows:
    runs-on: windows-2025
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # This triplet links the C runtime statically, as cmake-js does.
      - run: vcpkg install --triplet x64-windows-static zlib libdeflate bzip2 liblzma zstd
      - run: echo "CMAKE_PREFIX_PATH=$(cygpath -m "$VCPKG_INSTALLATION_ROOT")/installed/x64-windows-static" >> "$GITHUB_ENV"
      - run: scripts/release/prebuild.sh host
      - run: npm run build:ts && scripts/release/test-prebuild.sh
      - uses: actions/upload-artifact@v4
        with:
          name: win32-x64
          path: prebuilds/win32-x64

  # On x64 this tests the committed musl prebuild. On arm64, which has none, it builds one first.
  alpine:
    strategy:
      matrix:
        include:
          - { runner: ubuntu-24.04, build: "true" }
          - { runner: ubuntu-24.04-arm, build: scripts/release/prebuild.sh host }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - name: Lend the container Ubuntu's compress, which the tests call
        run: |
          sudo apt-get update && sudo apt-get install -y ncompress
          mkdir -p build/lent
          cp /usr/bin/compress build/lent/compress.glibc
          cp /usr/lib/"$(uname -m)"-linux-gnu/libc.so.6 build/lent/
          cp /usr/lib/"$(uname -m)"-linux-gnu/ld-linux-*.so.* build/lent/loader
          echo '#!/bin/sh
          exec /src/build/lent/loader --library-path /src/build/lent /src/build/lent/compress.glibc "$@"' > build/lent/compress
          chmod +x build/lent/compress
      - name: Build and test in an Alpine container
        run: |
          docker run --rm -v "$PWD:/src" -w /src node:22-alpine sh -ec '
            apk add bash binutils cmake g++ make linux-headers zlib-dev zlib-static libdeflate-dev libdeflate-static \
              bzip2-dev bzip2-static xz-dev xz-static zstd-dev zstd-static openssl-dev openssl-libs-static \
              coreutils tar gzip zip unzip 7zip libarchive-tools bzip2 xz zstd python3 openjdk21-jdk tzdata
            PATH=/src/build/lent:$PATH
            npm ci --ignore-scripts
            npm run build:ts
            ${{ matrix.build }}
            scripts/release/test-prebuild.sh'
      # Its stub, which is static, replaces the one that needs glibc.
      - if: matrix.runner == 'ubuntu-24.04-arm'
        uses: actions/upload-artifact@v4
        with:
          name: linux-arm64
          path: |
            prebuilds/linux-arm64/zipwright.musl.node
            prebuilds/linux-arm64/zipwright-sfx

  pack:
    needs: [macos, windows, alpine]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # Each artifact goes into the folder of its name.
      - uses: actions/download-artifact@v4
        with:
          pattern: "{darwin,win32,linux}-*"
          path: prebuilds
      - run: npm ci && npm pack
      - uses: actions/upload-artifact@v4
        with:
          name: package
          path: zipwright-*.tgz
