# UNTESTED: this workflow has been linted, but never run.
name: Test and build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  # The reference data are not part of the project, so the tests that need them are skipped.
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, windows-2025, macos-15]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install the system's libraries
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends poppler-utils
          cd packaging && sudo python3 -B -c 'import start; assert start.provide_system_libraries()'
      - name: Give Qt's offscreen platform the fonts of Windows
        if: runner.os == 'Windows'
        run: echo 'QT_QPA_FONTDIR=C:\Windows\Fonts' >> "$GITHUB_ENV"
      - run: python packaging/start.py test -q
        env:
          PYTHONUTF8: "1" # the tests write their sample files in the default encoding

  # Windows and macOS come without the texts that Qt's licence obliges the program to carry.
  licence-texts:
    runs-on: ubuntu-22.04
    timeout-minutes: 5
    steps:
      - run: mkdir texts && cp /usr/share/common-licenses/{LGPL-3,LGPL-2.1,GPL-3} texts
      - uses: actions/upload-artifact@v5
        with:
          name: licence-texts
          path: texts

  build:
    needs: licence-texts
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu that Qt runs on: the program needs a C library as new as its builder's.
        system: [ubuntu-22.04, windows-2025, macos-15]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@v6
        with:
          name: licence-texts
          path: ${{ runner.temp }}/licence-texts
      - name: Install the system's libraries
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends binutils xauth xvfb
          cd packaging && sudo python3 -B -c 'import start; assert start.provide_system_libraries()'
      - name: Build
        run: python packaging/start.py build
        env:
          LIFEGUI_LICENCE_TEXTS: ${{ runner.temp }}/licence-texts

      - name: Install and check the archive and the .deb
        if: runner.os == 'Linux'
        run: |
          tar --extract --file dist/LifeGUI-*.tar.gz --directory "$RUNNER_TEMP"
          xvfb-run --auto-servernum "$RUNNER_TEMP/LifeGUI/lifegui" --self-check checked/archive
          sudo apt-get install --yes ./dist/lifegui_*.deb
          xvfb-run --auto-servernum lifegui --self-check checked/deb
      - name: Install and check the installer
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $folder = "$env:RUNNER_TEMP\LifeGUI"
          $installer = (Get-Item dist\LifeGUI-*-setup.exe).FullName
          $options = "/VERYSILENT", "/SUPPRESSMSGBOXES", "/DIR=$folder"
          $setup = Start-Process $installer -ArgumentList $options -Wait -PassThru
          if ($setup.ExitCode) { exit $setup.ExitCode }
          & "$folder\lifegui-cli.exe" --self-check checked\installer
          exit $LASTEXITCODE
      - name: Install and check the disk image
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/LifeGUI-*.dmg -mountpoint "$RUNNER_TEMP/image" -nobrowse
          ditto "$RUNNER_TEMP/image/LifeGUI.app" "$RUNNER_TEMP/LifeGUI.app"
          hdiutil detach "$RUNNER_TEMP/image"
          test -f "$RUNNER_TEMP/LifeGUI.app/Contents/Resources/licences/LGPL-3.txt"
          "$RUNNER_TEMP/LifeGUI.app/Contents/MacOS/lifegui" --self-check checked/image

      - uses: actions/upload-artifact@v5
        with:
          name: LifeGUI-${{ runner.os }}
          path: |
            dist/*.tar.gz
            dist/*.deb
            dist/*-setup.exe
            dist/*.dmg
          if-no-files-found: error
      - uses: actions/upload-artifact@v5
        if: ${{ !cancelled() }}
        with:
          name: self-check-${{ runner.os }}
          path: checked
