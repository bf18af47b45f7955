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
