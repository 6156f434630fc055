#!/usr/bin/env bash
# Start or stop a one-node SLURM on loopback, for the tests. Needs root and Debian's slurmctld, slurmd, slurm-client
# and munge. It refuses to touch a SLURM that it did not set up.
set -euo pipefail

# The executor plugin drops SLURM_CONF inside a job, so the file must be in the default place.
CONF=/etc/slurm/slurm.conf
STATE=/var/tmp/gaitdrift-slurm
MARK="# Written by gaitdrift's tests/slurm.sh"

refuse() { echo "tests/slurm.sh: $1 Nothing was changed." >&2; exit 1; }
ours() { [ -f "$CONF" ] && [ "$(head -n 1 "$CONF")" = "$MARK" ]; }

stop() {
    [ -e "$CONF" ] || return 0
    ours || refuse "$CONF belongs to another SLURM."
    timeout 10 scancel --user root 2>/dev/null || true
    for daemon in slurmd slurmctld munged; do
        pid=$(cat "$STATE/$daemon.pid" 2>/dev/null) || continue
        [ "$(cat "/proc/$pid/comm" 2>/dev/null)" = "$daemon" ] || continue
        kill "$pid"
        for _ in $(seq 100); do grep -qs '^State:.[^Z]' "/proc/$pid/status" || break; sleep 0.1; done
    done
    rm -rf "$CONF" "$STATE"
}

start() {
    [ -z "${SLURM_CONF:-}" ] || refuse "SLURM_CONF points to another SLURM."
    [ ! -e "$CONF" ] || ours || refuse "$CONF belongs to another SLURM."
    stop
    for daemon in slurmctld slurmd; do
        ! pgrep -x --runstates R,S,D "$daemon" >/dev/null || refuse "SLURM is already running here."
    done
    mkdir -m 755 "$STATE" "$STATE/controller" "$STATE/node"
    cat > "$CONF" <<END
$MARK
ClusterName=gaitdrift
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$STATE/munge.socket
StateSaveLocation=$STATE/controller
SlurmdSpoolDir=$STATE/node
SlurmctldPidFile=$STATE/slurmctld.pid
SlurmdPidFile=$STATE/slurmd.pid
SlurmctldLogFile=$STATE/slurmctld.log
SlurmdLogFile=$STATE/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
MinJobAge=43200
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=test Nodes=localhost Default=YES State=UP
END
    mungekey --create --keyfile "$STATE/munge.key"
    munged --force --key-file "$STATE/munge.key" --socket "$STATE/munge.socket" --pid-file "$STATE/munged.pid" \
        --log-file "$STATE/munged.log" --seed-file "$STATE/munged.seed"
    slurmctld
    slurmd -N localhost
    for _ in $(seq 60); do
        [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ] && return 0
        sleep 0.5
    done
    tail "$STATE"/*.log >&2
    stop
    exit 1
}

case "${1:-}" in
    start | stop) [ "$(id -u)" = 0 ] || refuse "it needs root."; "$1" ;;
    *) echo "usage: tests/slurm.sh start | stop" >&2; exit 2 ;;
esac
