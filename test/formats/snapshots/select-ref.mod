# community:  community
# variant:    ref (bound, mccormick, start, product-start, presolve)
# objective:  paper, on edges
# step:       select, step 6 of the paper: which free sessions can rise above the level
# iteration:  2, with 1 of 3 sessions fixed
# phi:        200 (the smallest rate, from step 1)
# sigma:      1300 (the largest throughput, from step 2)
# phi_k:      300 (this iteration's level, from step 4)
# epsilon:    1e-9 (the floor is 1 - epsilon times sigma; the run's is 0, and the rest is room)
# tau:        0.001 (the least rise that step 6 counts)
# scaling:    none
# numerics:   tight (total is divided by 4; right-hand sides are eased by 1e-12: of themselves in least, rises and fixed, of sigma in total)
# optimum:    1 (the maximum, from the exact rates)

set USERS;
set TORRENTS;
set SESSIONS within TORRENTS cross USERS;           # (torrent, leecher)
set MEMBERS within TORRENTS cross USERS;            # of the torrents in which all may upload to all
set LINKS within USERS cross TORRENTS cross USERS;  # (uploader, torrent, leecher) in the others
param mu {USERS} >= 0;     # upload capacity
param delta {USERS} >= 0;  # download capacity

var f {SESSIONS} >= 0;
set EDGES := LINKS union setof {(t,j) in SESSIONS, (t,i) in MEMBERS: i <> j} (i,t,j);
var y {EDGES} >= 0;

subject to flow {(t,j) in SESSIONS}: sum {(i,t,j) in EDGES} y[i,t,j] = f[t,j];
subject to upload {i in USERS}: sum {(i,t,j) in EDGES} y[i,t,j] <= mu[i];
subject to download {j in USERS}: sum {(t,j) in SESSIONS} f[t,j] <= delta[j];

# Step 7 of earlier iterations: fixed sessions keep their rates.
set FIXED within SESSIONS;
set FREE := SESSIONS diff FIXED;
param rate {FIXED} >= 0;
param easing >= 0;    # rates come down by this share, as they may have been rounded up
param divisor > 0;    # brings the row total near the size of the others
subject to fixed {(t,j) in FIXED}: f[t,j] = (1 - easing) * rate[t,j];

param sigma >= 0;    # step 2's throughput; 0 when there is no floor
param epsilon >= 0;

# Step 6: as many free sessions as possible rise above the level. Those with x = 0 are stuck.
param phi_k >= 0;
param tau > 0;
var x {FREE} binary;
maximize objective: sum {(t,j) in FREE} x[t,j];
subject to least {(t,j) in FREE}: f[t,j] >= (1 - easing) * phi_k;
subject to rises {(t,j) in FREE}: f[t,j] >= (1 - easing) * phi_k + tau * x[t,j];

# Switch mccormick, equations (4) to (6): p stands for f * x.
var p {FREE} >= 0;
subject to total:
  (sum {(t,j) in FREE} p[t,j] + phi_k * sum {(t,j) in FREE} (1 - x[t,j])
  + sum {(t,j) in FIXED} rate[t,j]) / divisor
  >= ((1 - epsilon) * sigma - easing * sigma) / divisor;
subject to p_off {(t,j) in FREE}: p[t,j] <= delta[j] * x[t,j];
subject to p_below {(t,j) in FREE}: p[t,j] <= f[t,j];
subject to p_on {(t,j) in FREE}: p[t,j] >= f[t,j] - delta[j] * (1 - x[t,j]);

# Switch start: step 4's flows. MathProg has no start values, so the .run file assigns them.
param f0 {SESSIONS} default 0;
param y0 {EDGES} default 0;
param x0 {(t,j) in FREE} := if f0[t,j] >= phi_k + tau then 1 else 0;

# Switch product-start: p starts at f * x.
param p0 {(t,j) in FREE} := f0[t,j] * x0[t,j];

end;
