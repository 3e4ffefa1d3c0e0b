#!/bin/bash
# Runs `geostat krige` or `geostat simulate` as a Slurm job array, then joins the shards into one CSV file.
#
#     configs/shards.sbatch 8 blocks.csv geostat krige composites.csv --config run.yaml --manifest blocks.json
#
# Run it in a folder that all the nodes share. It submits itself twice: as the array, and as a job that joins the shards
# once all have succeeded. It prints that job's number. Slurm's SBATCH_* variables, or lines below, set the resources.
# A manifest is that of the joined file. The shards then stay in their folder, since `geostat verify` needs them.
#
#SBATCH --job-name=geostat
#SBATCH --cpus-per-task=1
set -euo pipefail

if [[ ${1-} != --shard && ${1-} != --join ]]; then
  if (($# < 4)) || [[ ! $1 =~ ^[1-9][0-9]*$ || $2 != *.csv || ! " ${*:4} " =~ \ (krige|simulate)\  ]]; then
    echo "usage: $0 SHARDS OUTPUT.csv geostat krige|simulate ARGUMENTS..." >&2
    exit 2
  fi
  parts=$(mktemp -d "$2.shards.XXXXXX")
  array=$(sbatch --parsable --array="1-$1" --output="$parts/%a.log" "$0" --shard "$parts" "$@")
  exec sbatch --parsable --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
    --output="$parts/join.log" "$0" --join "$parts" "$@"
fi

step=$1 parts=$2 count=$3 output=$4
shift 4
manifest=${GEOSTAT_MANIFEST-} command=() program=()
while (($#)); do
  case $1 in
    --manifest) manifest=$2 && shift ;;
    --manifest=*) manifest=${1#*=} ;;
    *) command+=("$1") ;;
  esac
  shift
done

if [[ $step == --shard ]]; then
  part=$parts/$SLURM_ARRAY_TASK_ID
  exec "${command[@]}" --shard "$SLURM_ARRAY_TASK_ID/$count" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    -o "$part.csv" --manifest "$part.json"
fi

for word in "${command[@]}"; do
  [[ $word == krige || $word == simulate ]] && break
  program+=("$word")
done
"${program[@]}" join "$parts"/*.json -o "$output" --manifest "$manifest"

# The shards' notes and warnings are kept beside the result.
for ((i = 1; i <= count; i++)); do
  cat "$parts/$i.log"
done >"$output.log"
[[ $manifest ]] || rm -r "$parts"
