#!/bin/sh
# An array job for Grid Engine: qsub grid-engine.sh. Tested with its variables set, but not run on that scheduler.
#$ -N fairswarm
#$ -V
#$ -S /bin/sh
#$ -t 1-20
#$ -l h_rt=08:00:00

# The array must count from 1 in steps of 1. The budget ends the work before the scheduler does.
cd "$SGE_O_WORKDIR" || exit
export FAIRSWARM_SCRATCH="${TMPDIR:-/tmp}"
exec fairswarm batch experiment.json --out results --jobs 1 --budget 7h --shard "$SGE_TASK_ID/$SGE_TASK_LAST"
