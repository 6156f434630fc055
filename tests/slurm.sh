#!/usr/bin/env bash
# Start or stop a one-node SLURM with accounting on loopback, for the tests. Needs root and Debian's slurmctld, slurmd,
# slurmdbd, slurm-client, munge, mariadb-server-core and mariadb-client-core.
# It refuses to touch a SLURM that it did not set up.
set -euo pipefail

CONF=/etc/slurm/slurm.conf
STATE=/var/tmp/gaitdrift-slurm
MARK="# Written by gaitdrift's tests/slurm.sh"

refuse() { echo "tests/slurm.sh: $1 Nothing was changed." >&2; exit 1; }
ours() { [ -f "$CONF" ] && [ "$(head -n 1 "$CONF")" = "$MARK" ]; }

stop() {
    [ -e "$CONF" ] || return 0
    ours || refuse "$CONF belongs to another SLURM."
    timeout 10 scancel --user root 2>/dev/null || true
    for daemon in slurmd slurmctld slurmdbd mariadbd munged; do
        pid=$(cat "$STATE/$daemon.pid" 2>/dev/null) || continue
        [ "$(cat "/proc/$pid/comm" 2>/dev/null)" = "$daemon" ] || continue
        kill "$pid"
        for _ in $(seq 100); do grep -qs '^State:.[^Z]' "/proc/$pid/status" || break; sleep 0.1; done
    done
    rm -rf "$CONF" "$STATE"
}

wait_for() {
    for _ in $(seq 300); do
        "$@" >/dev/null 2>&1 && return 0
        sleep 0.2
    done
    tail "$STATE"/*.log >&2
    stop
    exit 1
}

node_is_idle() { [ "$(sinfo --noheader --format %T)" = idle ]; }

# The user who called sudo, or else root, has the account `lab`, and `full`, which may submit nothing.
start_accounting() {
    local database=(--no-defaults --user=root --datadir="$STATE/database" --innodb-log-file-size=8M)
    mariadb-install-db "${database[@]}" --skip-test-db --skip-name-resolve >"$STATE/mariadbd.log" 2>&1
    setsid --fork mariadbd "${database[@]}" --skip-networking --socket="$STATE/database/socket" \
        --pid-file="$STATE/mariadbd.pid" --innodb-flush-log-at-trx-commit=0 >>"$STATE/mariadbd.log" 2>&1 </dev/null
    wait_for test -S "$STATE/database/socket"
    install -m 600 /dev/stdin "$STATE/slurmdbd.conf" <<END
AuthInfo=socket=$STATE/munge.socket
DbdHost=localhost
DbdAddr=127.0.0.1
CommunicationParameters=NoInAddrAny
SlurmUser=root
StorageType=accounting_storage/mysql
StorageUser=root
PidFile=$STATE/slurmdbd.pid
LogFile=$STATE/slurmdbd.log
END
    SLURM_CONF="$STATE/slurm.conf" MYSQL_UNIX_PORT="$STATE/database/socket" slurmdbd
    wait_for sacctmgr list cluster
    {
        sacctmgr --immediate add cluster gaitdrift
        sacctmgr --immediate add account lab
        sacctmgr --immediate add account full MaxSubmitJobs=0
        sacctmgr --immediate add user "${SUDO_USER:-root}" account=lab,full defaultaccount=lab
    } >/dev/null
}

start() {
    [ -z "${SLURM_CONF:-}" ] || refuse "SLURM_CONF points to another SLURM."
    [ ! -e "$CONF" ] || ours || refuse "$CONF belongs to another SLURM."
    stop
    for daemon in slurmctld slurmd slurmdbd; do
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
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePass=$STATE/munge.socket
AccountingStorageEnforce=associations,limits
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=1
JobAcctGatherParams=OverMemoryKill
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
    # The daemons have a copy, so that a test can empty the one in the default place.
    cp "$CONF" "$STATE/slurm.conf"
    mungekey --create --keyfile "$STATE/munge.key"
    munged --force --key-file "$STATE/munge.key" --socket "$STATE/munge.socket" --pid-file "$STATE/munged.pid" \
        --log-file "$STATE/munged.log" --seed-file "$STATE/munged.seed"
    start_accounting
    slurmctld -f "$STATE/slurm.conf"
    slurmd -f "$STATE/slurm.conf" -N localhost
    wait_for node_is_idle
}

case "${1:-}" in
    start | stop) [ "$(id -u)" = 0 ] || refuse "it needs root."; "$1" ;;
    *) echo "usage: tests/slurm.sh start | stop" >&2; exit 2 ;;
esac
