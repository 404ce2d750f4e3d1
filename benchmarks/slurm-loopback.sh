#!/usr/bin/env bash
# Runs a sweep through a real one-node Slurm on 127.0.0.1, and checks that results.csv is that of a plain run.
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

sweep=(node dist/cli/main.js sweep fixtures/formats/sweep.yaml)
"${sweep[@]}" --out "$work/it's on slurm" --slurm 3
await queue_is_empty
"${sweep[@]}" --out "$work/plain" --jobs 1
cmp "$work/it's on slurm/results.csv" "$work/plain/results.csv"
echo "Slurm and one thread gave the same results.csv."
