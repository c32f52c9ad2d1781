#!/usr/bin/env bash
# Runs the demo outside the checkout, from a tool package built here and from a clone of the last commit.
set -euo pipefail
root=$(dirname "$(readlink -f "$0")")/..
. "$root/build/install.sh"
install_native_libraries
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

dotnet pack "$root/src/RainCast.Cli" -o "$work/packages" -v quiet
dotnet pack "$root/src/RainCast.Contracts" -o "$work/packages" -v quiet
cd "$work"
ls -lh packages
dotnet tool install RainCast.Cli --tool-path tool --source packages
tool/raincast demo --store from-package | tee package.log
grep -q 'ALERT raised' package.log

git clone -q "file://$(readlink -f "$root")" clone
clone/raincast demo --store from-clone | tee clone.log
grep -q 'ALERT raised' clone.log
echo "The demo runs from the package and from the clone."
