name: Desktop

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The addon needs a C library as new as the one that built it, so Debian 12 builds it.
          - os: ubuntu-latest
            image: node:24-bookworm
          - os: windows-latest
          - os: macos-latest
    runs-on: ${{ matrix.os }}
    container:
      image: ${{ matrix.image }}
      # The tests of a full disk mount one of their own.
      options: --cap-add SYS_ADMIN --security-opt apparmor=unconfined
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          # The Node of our Electron.
          node-version: 24
          cache: npm
      - name: Electron's libraries, a display, and the linters of C++ and Python
        if: runner.os == 'Linux'
        run: |
          apt-get update
          apt-get install -y --no-install-recommends \
            xvfb xauth libgtk-3-0 libnss3 libasound2 libgbm1 fonts-dejavu-core \
            clang-format clang-tidy black flake8
          git config --global --add safe.directory "$PWD"
      - id: build
        run: npm run setup && npx --no install-electron
      # The reference data is not public. With CI unset, whatever needs it or another program is skipped.
      - name: Types and linters
        run: unset CI && npm run check
      - name: Unit tests
        if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        run: unset CI && npm run test:unit
      - name: End-to-end tests in Electron
        if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        # On Linux, Playwright starts Electron without Chromium's sandbox.
        run: |
          unset CI
          ${{ runner.os == 'Linux' && 'xvfb-run --auto-servernum --server-args="-screen 0 1920x1080x24"' || '' }} npm run test:electron
      - name: Pictures of the screens
        if: failure()
        uses: actions/upload-artifact@v7
        with:
          name: screens-${{ runner.os }}
          path: .cache/screens
          include-hidden-files: true
          if-no-files-found: ignore
      - name: Installers
        id: installers
        if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        run: npm run dist -- $LINUX_TARGETS
        env:
          # A Debian package must name a home page.
          LINUX_TARGETS: ${{ runner.os == 'Linux' && format('--linux AppImage deb -c.extraMetadata.homepage={0}/{1}', github.server_url, github.repository) || '' }}
          # Apple silicon runs nothing that is unsigned, and the ad hoc signature holds no secret.
          CSC_FOR_PULL_REQUEST: 'true'
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() && steps.installers.outcome == 'success' }}
        with:
          name: spectrabench-${{ runner.os }}
          if-no-files-found: error
          path: |
            dist/*.AppImage
            dist/*.deb
            dist/*.exe
            dist/*.dmg
