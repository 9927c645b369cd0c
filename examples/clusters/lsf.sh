#!/bin/sh
# An array job for LSF: bsub < lsf.sh. Tested with its variables set, but not run on that scheduler.
#BSUB -J "fairswarm[1-20]"
#BSUB -n 1
#BSUB -W 8:00
#BSUB -o fairswarm-%J-%I.log

# The 20 is the size of the array. The budget ends the work before the scheduler does.
cd "$LS_SUBCWD" || exit
export FAIRSWARM_SCRATCH="${TMPDIR:-/tmp}"
exec fairswarm batch experiment.json --out results --jobs 1 --budget 7h --shard "$LSB_JOBINDEX/20"
