# Tests on the three systems. On a tag such as v1.2.0, also builds the downloads as a draft release.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

defaults:
  run:
    shell: bash

env:
  PYTHON: "3.12"

jobs:
  linux:
    runs-on: ubuntu-latest
    # The oldest system that the downloads support, since they use its C library.
    container: debian:12
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - run: bash .ci/run
      - name: Build the downloads
        if: github.ref_type == 'tag'
        run: |
          python3 installer/build.py
          python3 installer/check.py
      - uses: actions/upload-artifact@v6
        if: github.ref_type == 'tag'
        with:
          name: linux
          path: |
            dist/exitbid_*.deb
            dist/exitbid-*.tar.xz
          if-no-files-found: error

  desktop:
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: windows-latest
            program: dist/exitbid/exitbid.exe
          - system: macos-15
            program: dist/Exitbid.app/Contents/MacOS/exitbid
          - system: macos-15-intel
            program: dist/Exitbid.app/Contents/MacOS/exitbid
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ env.PYTHON }}
      - run: python installer/bootstrap.py test
      - name: Install NSIS
        if: github.ref_type == 'tag' && runner.os == 'Windows'
        run: choco install nsis --no-progress --yes
      - name: Build the downloads
        if: github.ref_type == 'tag'
        env:
          PROGRAM: ${{ matrix.program }}
        run: |
          python installer/build.py
          "$PROGRAM" doctor
          "$PROGRAM" rehearse --headless --pack build/pack.pdf
      - uses: actions/upload-artifact@v6
        if: github.ref_type == 'tag'
        with:
          name: ${{ matrix.system }}
          path: |
            dist/exitbid-*.exe
            dist/exitbid-*.zip
            dist/exitbid-*.dmg
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [linux, desktop]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - name: Draft the release
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum exitbid* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes exitbid* SHA256SUMS
