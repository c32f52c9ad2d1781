# Sourced by ./test.sh, after install.sh.

install_test_tools() {
  local missing=()
  [ -x /usr/lib/rabbitmq/bin/rabbitmq-server ] || missing+=(rabbitmq-server)
  command -v grib_get >/dev/null || missing+=(libeccodes-tools)
  command -v ncdump >/dev/null || missing+=(netcdf-bin)
  command -v npm >/dev/null || missing+=(nodejs npm)
  command -v chromium >/dev/null || missing+=(chromium fonts-dejavu-core)
  /usr/bin/python3 -c 'import xarray, netCDF4, zarr, pika' 2>/dev/null || missing+=(python3-xarray python3-netcdf4 python3-zarr python3-pika)
  install_packages "${missing[@]}"

  install_npm_packages azurite@3.37.0 playwright-core@1.64.1 @asyncapi/parser@3.4.0
}

install_npm_packages() {
  local tools=artifacts/tools
  [ "$(cat "$tools/installed" 2>/dev/null)" != "$*" ] || return 0
  mkdir -p "$tools"
  npm install --prefix "$tools" --no-save --no-audit --no-fund --ignore-scripts --loglevel error "$@" >&2
  echo "$*" >"$tools/installed"
}
