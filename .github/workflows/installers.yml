name: installers
on:
  workflow_dispatch:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: ubuntu-22.04
            script: build_linux.py
            prepare: >-
              sudo apt-get update && sudo apt-get install -y libegl1 libxcb-cursor0 libxcb-icccm4
              libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0
            program: linux/tailvine/tailvine
          - system: windows-latest
            script: build_windows.py
            prepare: choco install nsis -y && echo 'C:\Program Files (x86)\NSIS' >> "$GITHUB_PATH"
            program: windows/tailvine/tailvine.exe
          - system: macos-latest
            script: build_macos.py
            prepare: "true"
            program: macos/Tailvine.app/Contents/MacOS/tailvine
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    env:
      TAILVINE_BUILD: ${{ github.workspace }}/build
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: ${{ matrix.prepare }}
      # To sign, import the certificate here, and set TAILVINE_SIGN for the next step.
      - run: python packaging/${{ matrix.script }}
      - run: python packaging/check_bundle.py "build/${{ matrix.program }}"
      - run: '"build/${{ matrix.program }}" verify -o dist/qualification-${{ matrix.system }}.html'
      - uses: actions/upload-artifact@v4
        with:
          name: tailvine-${{ matrix.system }}
          path: dist/
