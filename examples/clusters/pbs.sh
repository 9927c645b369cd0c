#!/bin/sh
# An array job for PBS Pro and OpenPBS: qsub pbs.sh. Tested with their variables set, but not run on that scheduler.
# On Torque, write -t in place of -J, and nodes=1:ppn=1,mem=4gb in place of the select.
# PBS counts the solvers' memory only where it uses control groups. Elsewhere, set the experiment's memoryLimit.
#PBS -N fairswarm
#PBS -V
#PBS -J 1-20
#PBS -l select=1:ncpus=1:mem=4gb
#PBS -l walltime=08:00:00

# The 20 is the size of the array. The budget ends the work before the scheduler does.
cd "$PBS_O_WORKDIR" || exit
export FAIRSWARM_SCRATCH="${TMPDIR:-/tmp}"
exec fairswarm batch experiment.json --out results --jobs 1 --budget 7h --shard "${PBS_ARRAY_INDEX:-$PBS_ARRAYID}/20"
