#!/usr/bin/env bash
# Run a command beside a real single-node Slurm: tests/with_slurm.sh COMMAND...
#
# Needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2. Everything runs in
# namespaces of its own: the network is loopback alone, the machine's /etc/slurm is hidden rather
# than changed, and the daemons end with the command.
set -euo pipefail

if [[ ${1:-} != --inside ]]; then
    exec unshare --net --mount --uts --pid --fork --kill-child --mount-proc "$0" --inside "$@"
fi
shift

hostname localhost
ip link set lo up
# With only 127.0.0.1, the resolver takes the machine to have no IPv4 at all.
ip address add 127.0.0.2/8 dev lo

# Job steps drop SLURM_CONF, so the files must be in the default place.
state=/etc/slurm
mount -t tmpfs -o mode=755 none $state
mkdir $state/{controller,spool}
echo CgroupPlugin=cgroup/v1 >$state/cgroup.conf
cat >$state/slurm.conf <<CONF
ClusterName=loopback
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$state/munge.socket
SlurmUser=root
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=${SLURM_JOB_RECORD:-$state/jobs.txt}
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF

mungekey --create --keyfile $state/munge.key
munged --force --key-file $state/munge.key --socket $state/munge.socket \
    --pid-file $state/munge.pid --seed-file $state/munge.seed --log-file $state/munge.log
slurmctld
slurmd

for _ in {1..60}; do
    if [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; then
        "$@"
        exit
    fi
    sleep 1
done
tail $state/*.log >&2
echo "Slurm did not start." >&2
exit 1
