#!/usr/bin/env bash
# Trains and scores the tables of Bülte et al. (2025) from EUPPBench: a model for each lead and head, trained on the
# reforecasts before 2014, and scored on the later reforecasts and on the forecasts.
# Usage: scripts/paper-table.sh EUPPBench-stations.zip WORK_DIR [options for train]. LEADS and HEADS narrow it.
set -euo pipefail
[ $# -ge 2 ] || { sed -n '2,4s/^# //p' "$0" >&2; exit 2; }
raincast=${RAINCAST:-$(dirname "$(readlink -f "$0")")/../raincast}
data=$1 work=$2
shift 2

row() { awk -F, -v method="$1" -v label="$2" '$1 == method && $2 == "" { v[$3] = $5 }
  END { printf "| %s | %.3f | %.3f | %.3f |\n", label, v["crps_log"], v["brier_dry"], v["qs99_mm"] }' "$3/scores.csv"; }

echo "| Test set | Lead, h | Model | CRPS, ln(mm + 0.01) | Brier, no rain | QS 0.99, mm |"
echo "|---|---|---|---|---|---|"
for lead in ${LEADS:-24 72 120}; do
  store=$work/reforecasts-$lead
  for kind in reforecasts forecasts; do
    $raincast import euppbench "$data" --kind $kind --leads "$lead" --predictors paper --store "$work/$kind-$lead" >&2
  done
  raw_shown=
  for head in ${HEADS:-normal mixed gpd-fixed gpd-learned}; do
    $raincast train --preset paper --head "$head" --until 2014-01-01 --promote --store "$store" "$@" >&2
    for kind in reforecasts forecasts; do
      out=$work/scores-$kind-$lead-$head
      $raincast verify --from 2014-01-01 --store "$store" --cases "$work/$kind-$lead" --out "$out" >&2
      [ -n "$raw_shown" ] || row raw "$kind | $lead | raw" "$out"
      row raincast "$kind | $lead | $head" "$out"
    done
    raw_shown=1
  done
done
