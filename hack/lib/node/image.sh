# shellcheck shell=bash
# Makes container images from this machine's programs, with no registry and no Docker.

# usage: copy_libraries ROOT PROGRAM...
copy_libraries() {
  local root=$1
  shift
  ldd "$@" | grep -o '[[:space:]]/[^ ]*' | tr -d ' \t' | grep -vF "$root" | sort -u | xargs cp --parents --dereference -t "$root"
}

# usage: pack_image ROOT NAME ENTRYPOINT_JSON TAR
# Writes the folder ROOT as an image of one layer, in the format of `docker save`.
pack_image() {
  local work
  work=$(mktemp -d)
  chmod -R a+rX "$1"
  tar --create --file "$work/layer.tar" --directory "$1" .
  cat >"$work/config.json" <<JSON
{"architecture": "$(dpkg --print-architecture)", "os": "linux", "config": {"Env": ["PATH=/usr/bin:/bin"], "Entrypoint": $3},
 "rootfs": {"type": "layers", "diff_ids": ["sha256:$(sha256sum <"$work/layer.tar" | cut -d' ' -f1)"]}}
JSON
  echo "[{\"Config\": \"config.json\", \"RepoTags\": [\"$2\"], \"Layers\": [\"layer.tar\"]}]" >"$work/manifest.json"
  tar --create --file "$4" --directory "$work" manifest.json config.json layer.tar
  rm -r "$work"
}

# Prints the folder of a JDK 25: that of JAVA_25_HOME or JAVA_HOME, one in /usr/lib/jvm, or else conda-forge's. It needs tools.sh.
jdk_25() {
  local home prefix=$CACHE/conda/jdk-25 client
  for home in "${JAVA_25_HOME:-}" "${JAVA_HOME:-}" /usr/lib/jvm/* "$prefix/lib/jvm"; do
    if grep -qs '^JAVA_VERSION="25[."]' "$home/release"; then
      echo "$home"
      return
    fi
  done
  client=$(conda_client)
  [ -n "$client" ] || die 'this needs a JDK 25. Set JAVA_25_HOME to one, or install micromamba.'
  say "Installing openjdk 25 from conda-forge into $prefix"
  quietly "$client" create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge openjdk=25 ||
    die "$client could not install openjdk 25"
  echo "$prefix/lib/jvm"
}
