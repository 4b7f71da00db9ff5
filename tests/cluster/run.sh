#!/usr/bin/env bash
# Runs the demo locally and through a one-node Slurm, and compares the results. Needs root.
# Slurm gets a network of its own with only loopback, and a private /etc/slurm, so the machine's are untouched.
set -euo pipefail

if [[ ${1:-} != --inside ]]; then
    for program in munged slurmctld slurmd sbatch ip; do
        command -v "$program" >/dev/null || { echo "$program is missing: install slurm-wlm, munge and iproute2" >&2; exit 1; }
    done
    exec unshare --net --mount "$0" --inside
fi

work=$(mktemp -d)
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null || true; wait; rm -rf "$work"' EXIT
chmod 755 "$work"
mkdir "$work"/{etc,state,spool}

ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, Slurm resolves no address at all

host=$(hostname -s)
cat >"$work/etc/slurm.conf" <<CONF
ClusterName=etcore
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
JobCompType=jobcomp/filetxt
JobCompLoc=$work/jobs.txt
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=$host Default=YES State=UP
CONF
mount --bind "$work/etc" /etc/slurm # the job-step plugin drops SLURM_CONF

wait_for() {
    for _ in $(seq 100); do "$@" && return; sleep 0.2; done
    echo "timed out: $*" >&2
    tail "$work"/*.log >&2
    return 1
}
node_is_idle() { [[ $(sinfo --noheader --format %T 2>/dev/null) == idle ]]; }

mungekey --create --keyfile "$work/munge.key"
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munged.pid" --seed-file "$work/munged.seed" &>"$work/munged.log" &
daemons+=($!)
wait_for test -S "$work/munge.socket"
for daemon in slurmctld slurmd; do
    "$daemon" -D &>"$work/$daemon.log" &
    daemons+=($!)
done
wait_for node_is_idle

etcore init "$work/local"
etcore init "$work/cluster"
(cd "$work/local" && etcore run --quiet all)
# This Slurm has no accounting database, so jobs are followed with squeue.
(cd "$work/cluster" && etcore run --slurm --slurm-status-command squeue --slurm-init-seconds-before-status-checks 2) ||
    { tail -n 40 "$work"/cluster/.snakemake/slurm_logs/*/{,*/}*.log >&2; exit 1; }

for result in daily filled periods validation days.csv sites.csv report.html; do
    diff --recursive "$work"/{local,cluster}/results/demo/"$result"
done
maps=$(find "$work/cluster/results/demo/daily" -name '*.nc' | wc -l)
jobs=$(grep -c JobState=COMPLETED "$work/jobs.txt")
echo "$maps maps from $jobs Slurm jobs, the same bytes as from a local run"
((maps == 14 && jobs >= 2 && jobs < 30)) # without grouping there would be about 75
