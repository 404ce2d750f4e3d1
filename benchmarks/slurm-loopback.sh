#!/usr/bin/env bash
# Runs sweeps through a real one-node Slurm on 127.0.0.1. It checks that results.csv is that of a plain run, in awkward
# folders and with the scripts submitted by hand too, and that each of Slurm's refusals is explained.
# Needs root and Debian's slurmctld, slurmd, slurm-client and munge. It keeps all of its state in a temporary folder.
set -euo pipefail
cd "$(dirname "$0")/.."
npm run --silent setup
work=$(mktemp -d)
chmod 755 "$work"
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$work"' EXIT

export SLURM_CONF=$work/slurm.conf
node=$(hostname -s)
cat > "$SLURM_CONF" <<END
ClusterName=loopback
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=10
MaxJobCount=20
MinJobAge=600
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN
PartitionName=main Nodes=$node Default=YES State=UP
END

# Tries a command once a second, for two minutes at most.
await() {
  for _ in $(seq 120); do "$@" && return; sleep 1; done
  echo "Gave up waiting for: $*" >&2
  tail -n 20 "$work"/*.log >&2
  exit 1
}
node_is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

mkdir "$work/state" "$work/spool"
mungekey --create --keyfile="$work/munge.key"
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
  --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" > "$work/munge.log" 2>&1 &
await test -S "$work/munge.socket"
slurmctld -D > "$work/slurmctld.log" 2>&1 &
slurmd -D > "$work/slurmd.log" 2>&1 &
await node_is_idle

echo '{ seeds: 3, policies: [abs], optima: [no-sharing], set: { periods: 20 } }' > "$work/grid.yaml"
sweep=(node "$PWD/dist/cli/main.js" sweep "$work/grid.yaml")
"${sweep[@]}" --out "$work/plain" --jobs 1

same_results() {
  await queue_is_empty
  cmp "$1/results.csv" "$work/plain/results.csv"
  test -s "$1/slurm/shard-2.log"
  grep -q Wrote "$1/slurm/gather.log"
}
# Takes a pattern, and then a command that must exit 2 with a message that matches it.
refused() {
  local status=0
  "${@:2}" 2> "$work/refusal" || status=$?
  cat "$work/refusal"
  [ $status = 2 ] && grep -q "$1" "$work/refusal"
}
jobs_known() { scontrol --oneliner show job | grep -c JobId; }

# Submitted from within the folder, since Slurm expands % in the working directory too.
awkward="$work/it's 100% \"on\" #slurm %j"
mkdir "$awkward"
(cd "$awkward" && "${sweep[@]}" --out . --slurm 3 --sbatch=--array=1-3%1)
same_results "$awkward"
[ "$(jobs_known)" = 4 ]

by_hand="$work/back\\slash 5%"
"${sweep[@]}" --out "$by_hand" --slurm 2 --dry-run --sbatch=--time=7 --sbatch='--comment=a "b" #c'
sbatch "$by_hand/slurm/array.sh"
gather=$(sbatch --parsable "$by_hand/slurm/gather.sh")
same_results "$by_hand"
scontrol show job "$gather" > "$work/job"
grep -q 'TimeLimit=00:07:00' "$work/job"
grep -qF 'Comment=a "b" #c' "$work/job"

"${sweep[@]}" --out "$work/scripted %a" --slurm 2 --dry-run
"$work/scripted %a/slurm/submit.sh"
same_results "$work/scripted %a"

refused 'at most 9 shards' "${sweep[@]}" --out "$work/wide" --slurm 10
# Ten jobs are on record. These fill the queue, which leaves no room for the gather step, and then none for an array.
sbatch --hold --output=/dev/null --array=1-7 --wrap true
refused 'already queued as job' "${sweep[@]}" --out "$work/last" --slurm 2 --sbatch=--hold
refused 'The queue is full' "${sweep[@]}" --out "$work/full" --slurm 2
echo "Slurm and one thread gave the same results.csv, and each refusal was explained."
