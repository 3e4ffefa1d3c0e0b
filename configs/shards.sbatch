#!/bin/bash
# Runs `geostat krige` or `geostat simulate` as a Slurm job array, then joins the shards into one CSV file.
#
#     configs/shards.sbatch 8 blocks.csv geostat krige composites.csv --config run.yaml
#
# Run it in a folder that all the nodes share. It submits itself twice: as the array, and as a job that joins the shards
# once all have succeeded. It prints that job's number. Slurm's SBATCH_* variables, or lines below, set the resources.
#
#SBATCH --job-name=geostat
#SBATCH --cpus-per-task=1
set -euo pipefail

if [[ ${1-} != --shard && ${1-} != --join ]]; then
  if (($# < 4)) || [[ ! $1 =~ ^[1-9][0-9]*$ || $2 != *.csv ]]; then
    echo "usage: $0 SHARDS OUTPUT.csv geostat krige|simulate ARGUMENTS..." >&2
    exit 2
  fi
  parts=$(mktemp -d "$2.shards.XXXXXX")
  array=$(sbatch --parsable --array="1-$1" --output="$parts/%a.log" "$0" --shard "$parts" "$@")
  exec sbatch --parsable --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
    --output="$parts/join.log" "$0" --join "$parts" "$1" "$2"
fi

step=$1 parts=$2 count=$3 output=$4
shift 4
if [[ $step == --shard ]]; then
  exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$count" --threads "${SLURM_CPUS_PER_TASK:-1}" -o "$parts/$SLURM_ARRAY_TASK_ID.csv"
fi

# Every shard has the header. The shards' notes and warnings are kept beside the result.
head -n 1 "$parts/1.csv" >"$parts/whole"
for ((i = 1; i <= count; i++)); do
  tail -n +2 "$parts/$i.csv" >>"$parts/whole"
  cat "$parts/$i.log" >>"$parts/notes"
done
mv "$parts/notes" "$output.log"
mv "$parts/whole" "$output"
rm -r "$parts"
