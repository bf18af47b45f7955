name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    name: test (${{ matrix.cluster }})
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        # Each is forced, so that neither can quietly fall back to the other.
        cluster: [local, k3s]
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
          # The tests upgrade from the last release, which they build from its commit.
          fetch-depth: 0
      - uses: actions/setup-java@v6
        with:
          distribution: temurin
          # The last one builds and tests. The other is the Java of the tests' image.
          java-version: |
            25
            17
      # The Debian hosts take root.
      - run: sudo env "PATH=$PATH" "JAVA_HOME=$JAVA_HOME" "JAVA_25_HOME=$JAVA_HOME_25_X64" EDGEGATEWAY_CLUSTER=${{ matrix.cluster }} .ci/run
      - if: failure()
        uses: actions/upload-artifact@v7
        with:
          name: logs-${{ matrix.cluster }}
          path: |
            operator/target/lab
            operator/target/*-reports
