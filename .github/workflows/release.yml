# Builds and checks the packages on each platform. A tag such as v0.1.0 also publishes them, through
# trusted publishing, which must be set up on npm and PyPI for the environment `release`.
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
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # zig links against glibc 2.17, so the command runs on older systems than the runner.
          - { platform: linux-x64, runner: ubuntu-24.04, flags: --zig --compatibility manylinux2014 }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm, flags: --zig --compatibility manylinux2014 }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: win32-x64, runner: windows-2025 }
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    steps:
      # The launcher's first line must keep its LF on Windows.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: rustup toolchain install 1.95 --profile minimal && rustup override set 1.95
      - if: runner.os == 'Linux'
        run: python3 -m pip install 'ziglang==0.14.*'
      - run: scripts/package ${{ matrix.flags }}
      - name: The tag names this version
        if: github.ref_type == 'tag'
        run: test -e "target/dist/evm-bitfield-${GITHUB_REF_NAME#v}.tgz"
      - run: scripts/check-packages
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: target/dist
          if-no-files-found: error

  publish:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-24.04
    environment: release
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: built
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      # The launcher goes last, so that it never names a native package that is not there yet.
      - name: Publish to npm
        run: |
          version=${GITHUB_REF_NAME#v}
          for platform in built/*; do
            npm publish --access public "./$platform/evm-bitfield-${platform#built/}-$version.tgz"
          done
          npm publish "./built/linux-x64/evm-bitfield-$version.tgz"
      - run: mkdir dist && cp built/*/*.whl dist
      - uses: pypa/gh-action-pypi-publish@release/v1
