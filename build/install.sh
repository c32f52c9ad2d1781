# Sourced by ./raincast and ./test.sh.

export MASSTRANSIT_USAGE_TELEMETRY=false DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

command -v dotnet >/dev/null || { echo "The .NET 10 SDK is needed: https://dotnet.microsoft.com/download" >&2; exit 1; }

has_library() { PATH=$PATH:/sbin:/usr/sbin ldconfig -p | grep -F "$1" >/dev/null; }

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; elif [ -t 0 ]; then sudo "$@"; else sudo -n "$@"; fi
}

# Installs Debian packages, or says exactly how to.
install_packages() {
  [ $# -gt 0 ] || return 0
  echo "Installing $*" >&2
  if command -v apt-get >/dev/null && as_root apt-get update -qq >&2 &&
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2; then
    return 0
  fi
  echo "Could not install them. On Debian or Ubuntu, run: sudo apt-get update && sudo apt-get install $*" >&2
  exit 1
}

install_native_libraries() {
  local missing=()
  has_library libeccodes.so || missing+=(libeccodes0)
  # The library's own package has its version in its name, which differs between releases.
  has_library libnetcdf.so || missing+=(netcdf-bin)
  has_library libblosc.so || missing+=(libblosc1)
  install_packages "${missing[@]}"
}
