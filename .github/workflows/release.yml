# Tests the committed prebuilds on the systems that they are for, then publishes a tag. It compiles nothing.
# It has been checked with actionlint, but has not been run.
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
  test:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025, windows-11-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Install the programs that the tests call
        if: runner.os == 'Linux'
        run: |
          source scripts/setup.sh
          install_packages "${TEST_PACKAGES[@]}"
          echo "$PWD/build/bin" >> "$GITHUB_PATH"
      # Homebrew has no bottles for Intel any more, and conda-forge serves both Macs.
      - name: Install the programs that the tests call
        if: runner.os == 'macOS'
        uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: tools
          init-shell: none
          create-args: --channel conda-forge 7zip tar zip unzip xz lzip zstd
      - if: runner.os == 'macOS'
        run: echo "$MAMBA_ROOT_PREFIX/envs/tools/bin" >> "$GITHUB_PATH"
      - run: npm ci
      - run: scripts/release/test-prebuild.sh

  alpine:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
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
      # The tests compile a small library that makes system calls fail.
      - name: Test in an Alpine container
        run: |
          docker run --rm -v "$PWD:/src" -w /src node:22-alpine sh -ec '
            apk add bash gcc musl-dev linux-headers coreutils tar gzip zip unzip 7zip libarchive-tools bzip2 xz lzip zstd \
              python3 openjdk21-jdk tzdata
            export PATH=/src/build/lent:$PATH
            npm ci
            scripts/release/test-prebuild.sh'

  electron:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: scripts/release/electron.sh

  publish:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [test, alpine, electron]
    runs-on: ubuntu-24.04
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      # Provenance requires the package to name the repository that it is published from.
      - run: npm pkg set "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      # The package must name this workflow as a trusted publisher, which takes npm 11.5 or later and no token.
      - run: npx --yes npm@11 publish --provenance --access public
