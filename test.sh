#!/usr/bin/env bash
# Installs what the tests need, checks the JavaScript, the format and the analysers, and runs every test.
# Arguments go to the test runner and skip the JavaScript and format checks, as in: ./test.sh -class '*GribTests'
set -euo pipefail
cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")"
. build/install.sh
. build/install-test-tools.sh

run_node() {
  NODE_PATH=$PWD/$tools/node_modules $tools/bin/node "$@"
}

install_native_libraries
install_test_tools
if [ $# -eq 0 ]; then
  run_node $tools/node_modules/.bin/eslint --config build/eslint.config.cjs --max-warnings 0 .
  run_node $tools/node_modules/.bin/tsc --project build/tsconfig.json
fi
dotnet build -c Release -v quiet
[ $# -gt 0 ] || dotnet format --verify-no-changes --no-restore

log=artifacts/test.log
status=0
dotnet artifacts/bin/RainCast.Tests/release-cpu/RainCast.Tests.dll -noLogo -noColor "$@" | tee "$log" || status=$?
sed -nE 's/.*Total: ([0-9]+), Errors: ([0-9]+), Failed: ([0-9]+), Skipped: ([0-9]+), Not Run: ([0-9]+).*/\1 \2 \3 \4 \5/p' "$log" |
  awk '{ print $1 - $3 - $4 - $5 " passed, " $2 + $3 " failed, " $4 " skipped" }'
exit $status
