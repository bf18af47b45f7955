name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write
  packages: write

jobs:
  release:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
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
      - name: Check that the tag is the version
        run: |
          version=${GITHUB_REF_NAME#v}
          grep -qF "<revision>$version</revision>" pom.xml || { echo "::error::pom.xml does not have version $version"; exit 1; }
          echo "VERSION=$version" >>"$GITHUB_ENV"
          echo "REGISTRY=ghcr.io/${GITHUB_REPOSITORY_OWNER,,}" >>"$GITHUB_ENV"
      # The Debian hosts take root.
      - name: Test
        run: |
          sudo env "PATH=$PATH" "JAVA_HOME=$JAVA_HOME" "JAVA_25_HOME=$JAVA_HOME_25_X64" EDGEGATEWAY_CLUSTER=local .ci/run
          sudo chown -R "$USER" .
      - name: Push the image and the chart
        env:
          TOKEN: ${{ github.token }}
        run: |
          docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<<"$TOKEN"
          mvn --batch-mode -DskipTests package jib:build "-Dimage=$REGISTRY/edgegateway:$VERSION"
          sed -i -e '/# No image is published/d' -e "s|^  repository: .*|  repository: $REGISTRY/edgegateway|" helm/edgegateway/values.yaml
          helm registry login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<<"$TOKEN"
          helm package helm/edgegateway
          helm push "edgegateway-$VERSION.tgz" "oci://$REGISTRY/charts"
      - name: Publish the command, the jar and the chart
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release create "$GITHUB_REF_NAME" --generate-notes \
            operator/target/edgegateway-cli.tar.gz operator/target/edgegateway.jar "edgegateway-$VERSION.tgz"
