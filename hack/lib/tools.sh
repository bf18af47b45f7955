# shellcheck shell=bash
# Finds or installs the programs that the demo, the tests and the benchmark run. Source it, then call `need NAME...`.

# One line a program: its name, where it comes from when it is not on PATH, and the packages that hold it.
#   apt     installed system-wide, which takes root or sudo. Only for packages that start no service.
#   unpack  a Debian package, unpacked into the cache with the libraries that it lacks. No install script runs.
#   conda   from conda-forge, or from its line in releases.txt where there is no conda client.
TOOLS='
javac              apt     default-jdk-headless
mvn                apt     maven
curl               apt     curl ca-certificates
openssl            apt     openssl
ssh-keygen         apt     openssh-client
unzip              apt     unzip
perlcritic         apt     libperl-critic-perl
ip                 apt     iproute2
debootstrap        apt     debootstrap debian-archive-keyring
haproxy            unpack  haproxy
sshd               unpack  openssh-server
libnss_wrapper.so  unpack  libnss-wrapper
systemd-nspawn     unpack  systemd-container
patchelf           unpack  patchelf
shellcheck         unpack  shellcheck
lua5.1             unpack  lua5.1
promtool           unpack  prometheus
pebble             unpack  pebble
pebble-challtestsrv unpack pebble
lego               unpack  lego
umoci              unpack  umoci
runc               unpack  runc
containerd         unpack  containerd
host-local         unpack  containernetworking-plugins
busybox            unpack  busybox-static
nft                unpack  nftables
xtables-legacy-multi unpack  iptables
wg                 unpack  wireguard-tools
wg-quick           unpack  wireguard-tools
wireguard-go       unpack  wireguard-go
etcd               conda   etcd
kube-apiserver     conda   kubernetes-server=1.34
kubectl            conda   kubernetes-client=1.34
helm               conda   kubernetes-helm
terraform          conda   terraform>=1.15
kube-controller-manager conda kubernetes-server=1.34
traefik            conda   traefik=3.7
'

HACK_LIB=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/edgegateway
# The cache holds only what PATH lacked or had in an unusable form, so it can go first.
export PATH=$CACHE/bin:$PATH:/usr/sbin:/sbin

say() { printf '%s\n' "$*" >&2; }
die() { say "error: $*"; exit 1; }

# Runs a command and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || { say "$output"; return 1; }
}

# Prints why the tests' real cluster cannot run here, or nothing if it can.
node_obstacle() {
  if [ "${EDGEGATEWAY_NODE:-}" = off ]; then
    echo 'EDGEGATEWAY_NODE is off'
  elif [ "$EUID" != 0 ]; then
    echo 'a kubelet takes root'
  elif ! unshare --mount --net --cgroup --pid --fork true 2>/dev/null; then
    echo 'root may not make namespaces here'
  elif [ -z "$(conda_client)" ] && ! { have kube-controller-manager && have traefik; }; then
    echo 'the kubelet and Traefik come from conda-forge, and there is no micromamba, mamba or conda on PATH'
  fi
}

# Everything that the tests run. The Debian hosts and the real cluster take root, so without it their programs are of no use.
need_all() {
  local name _ names=() obstacle
  obstacle=$(node_obstacle)
  while read -r name _; do
    case $name in
      '') ;;
      debootstrap | systemd-nspawn | patchelf | ip | nft | xtables-legacy-multi | umoci | runc) [ "$EUID" != 0 ] || names+=("$name") ;;
      containerd | host-local | busybox | wg | wg-quick | wireguard-go | kube-controller-manager | traefik) [ -n "$obstacle" ] || names+=("$name") ;;
      *) names+=("$name") ;;
    esac
  done <<<"$TOOLS"
  need "${names[@]}"
}

need() {
  local name
  for name; do
    have "$name" && continue
    mkdir -p "$CACHE/bin"
    (
      flock 9
      have "$name" || install_tool "$name" 9>&-
    ) 9>"$CACHE/tools.lock"
    hash -r
    have "$name" || die "$name is still missing or too old. Put a current one on PATH."
  done
}

have() {
  [ ! -e "$CACHE/bin/$1" ] || return 0
  case $1 in
    *.so) [[ $(ldconfig -p) == *"$1"* ]] ;;
    javac) [[ $(javac -version 2>&1) =~ javac\ ([0-9]+) ]] && ((BASH_REMATCH[1] >= 17)) ;;
    # The Google Cloud SDK's kubectl is a dispatcher, which asks the server for its version before each command.
    kubectl) command -v kubectl >/dev/null && [[ $(KUBECONFIG=/dev/null kubectl version --client 2>&1) != *dispatcher* ]] ;;
    # The template tests compare with what this version gives. Left to itself, Terraform asks online for a newer one.
    terraform) [[ $(CHECKPOINT_DISABLE=1 terraform version 2>&1) =~ Terraform\ v1\.([0-9]+) ]] && ((BASH_REMATCH[1] >= 15)) ;;
    *) command -v "$1" >/dev/null ;;
  esac
}

# Prints the folder of a program, where the others of its package are too.
folder_of() {
  local program
  program=$(readlink -f "$(command -v "$1")")
  [ "${program##*/}" != wrapper ] || program=$(find "${program%/*}" -type f -name "$1" -perm -u+x -print -quit)
  echo "${program%/*}"
}

install_tool() {
  local line
  read -ra line < <(awk -v name="$1" '$1 == name' <<<"$TOOLS") || die "$1 is not listed in $HACK_LIB/tools.sh"
  if [ "${line[1]}" != conda ] && ! command -v apt-get >/dev/null; then
    die "$1 is not on PATH, and there is no apt to get it from. Install it (Debian calls it ${line[2]})."
  fi
  "from_${line[1]}" "$1" "${line[@]:2}"
}

from_apt() {
  local name=$1 apt=(env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300)
  shift
  say "Installing $* with apt, for $name"
  if [ "$EUID" != 0 ]; then
    command -v sudo >/dev/null || die "that takes root. As root, run: apt-get install $*"
    apt=(sudo "${apt[@]}")
  fi
  # One broken source fails the update, while the install may still work.
  quietly "${apt[@]}" update || true
  quietly "${apt[@]}" install -y --no-install-recommends "$@" || die "apt could not install $*"
}

# apt with package lists of our own, which needs no root and leaves the system's as they are.
private_apt() {
  local apt=(apt-get -o "Dir::State::lists=$CACHE/apt/lists" -o "Dir::Cache=$CACHE/apt" -o "APT::Sandbox::User=$(id -un)"
    -o Dir::Cache::pkgcache=pkgcache.bin -o Debug::NoLocking=true)
  if [ -z "$(find "$CACHE/apt/updated" -mmin -60 2>/dev/null)" ]; then
    mkdir -p "$CACHE/apt/lists/partial" "$CACHE/apt/archives/partial"
    quietly "${apt[@]}" update || true
    touch "$CACHE/apt/updated"
  fi
  "${apt[@]}" "$@"
}

from_unpack() {
  local name=$1 root=$CACHE/unpacked/$1 libraries deb program
  shift
  say "Unpacking $* into $root, for $name"
  rm -rf "$root"
  mkdir -p "$root/debs"
  mapfile -t libraries < <(private_apt install --simulate --no-install-recommends "$@" |
    awk '$1 == "Inst" && $2 ~ /^lib/ && $2 !~ /^(libjs-|libc6$|libc-)/ { print $2 }')
  (cd "$root/debs" && quietly private_apt download "$@" "${libraries[@]}") || die "apt could not download $*"
  for deb in "$root"/debs/*.deb; do
    dpkg-deb --extract "$deb" "$root"
  done
  rm -r "$root/debs"
  program=$(find "$root" -mindepth 1 -name "$name" \( -path '*bin/*' -o -path '*/cni/*' -o -name '*.so' \) -print -quit)
  [ -n "$program" ] || die "there is no $name in $*"
  case $name in
    *.so) ln -sf "$program" "$CACHE/bin/$name" ;;
    *) wrap "$name" "$program" "$root" ;;
  esac
}

# The wrapper ends in exec, so the process has the program's own name, and a re-exec inherits the library path.
wrap() {
  local name=$1 program=$2 root=$3 options='' libraries
  libraries=$(find "$root" -mindepth 1 -name '*.so*' -printf '%h\n' | sort -u | paste -sd:)
  # From 9.8 on, sshd is several programs, which it looks for where the package would have installed them.
  [ ! -e "$root/usr/lib/openssh/sshd-session" ] || options+=" -o 'SshdSessionPath=$root/usr/lib/openssh/sshd-session'"
  [ ! -e "$root/usr/lib/openssh/sshd-auth" ] || options+=" -o 'SshdAuthPath=$root/usr/lib/openssh/sshd-auth'"
  {
    echo '#!/bin/sh'
    [ -z "$libraries" ] || echo "export LD_LIBRARY_PATH='$libraries'\${LD_LIBRARY_PATH:+:\$LD_LIBRARY_PATH}"
    echo "exec '$program'$options \"\$@\""
  } >"$root/wrapper"
  chmod +x "$root/wrapper"
  ln -sf "$root/wrapper" "$CACHE/bin/$name"
}

conda_client() { type -P micromamba mamba conda | head -n 1 || true; }

from_conda() {
  local name=$1 prefix=$CACHE/conda/$1 client
  shift
  client=$(conda_client)
  if [ -z "$client" ]; then
    from_release "$name"
    return
  fi
  say "Installing $* from conda-forge into $prefix, for $name"
  rm -rf "$prefix"
  quietly "$client" create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "$@" ||
    die "$client could not install $*"
  ln -sf "$prefix/bin/$name" "$CACHE/bin/$name"
}

from_release() {
  local name=$1 algorithm checksum url folder
  read -r algorithm checksum url < <(awk -v name="$name" -v machine="$(uname -m)" \
    '$2 == machine && index("," $1 ",", "," name ",") { print $3, $4, $5 }' "$HACK_LIB/releases.txt") ||
    die "no release of $name is pinned for $(uname -m). Put it on PATH, or install a conda client."
  folder=$CACHE/releases/${url##*/}
  if [ ! -d "$folder" ]; then
    have curl || install_tool curl
    say "Downloading $url, for $name"
    rm -rf "$folder.part"
    mkdir -p "$folder.part"
    curl --fail --silent --show-error --location --retry 3 --output "$folder.download" "$url" || die "could not download $url"
    "${algorithm}sum" --check --status <<<"$checksum  $folder.download" || die "$url does not have its pinned checksum"
    case $url in
      *.zip) unzip -q "$folder.download" -d "$folder.part" ;;
      *) tar --extract --no-same-owner --file "$folder.download" --directory "$folder.part" ;;
    esac
    rm "$folder.download"
    mv "$folder.part" "$folder"
  fi
  ln -sf "$(find "$folder" -type f -name "$name" -print -quit)" "$CACHE/bin/$name"
}
