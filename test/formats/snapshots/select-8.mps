* community:  community
* variant:    8 (bound, start, presolve)
* objective:  paper, on edges
* step:       select, step 6 of the paper: which free sessions can rise above the level
* iteration:  2, with 1 of 3 sessions fixed
* phi:        200 (the smallest rate, from step 1)
* sigma:      1300 (the largest throughput, from step 2)
* phi_k:      300 (this iteration's level, from step 4)
* epsilon:    1e-9 (the floor is 1 - epsilon times sigma; the run's is 0, and the rest is room)
* tau:        0.001 (the least rise that step 6 counts)
* scaling:    none
* numerics:   tight (total is divided by 4; right-hand sides are eased by 1e-12: of themselves in least, rises and fixed, of sigma in total)
* optimum:    1 (the maximum, from the exact rates)
* sign:       the step maximises; this file minimises the negated objective
NAME select FREE
ROWS
 N objective
* Flow conservation: a session gets what its uploaders send it
 E flow(film,bob)
 E flow(film,cy)
 E flow(book,ann)
* Upload capacity (mu) of each user
 L upload(ann)
 L upload(bob)
 L upload(cy)
* Download capacity (delta) of each user
 L download(ann)
 L download(bob)
 L download(cy)
* Step 7 of earlier iterations: fixed sessions keep their rates
 E fixed(film,cy)
* Step 6: every free session gets at least phi_k
 G least(film,bob)
 G least(book,ann)
* Step 6: x = 1 needs a rate above phi_k, by tau
 G rises(film,bob)
 G rises(book,ann)
* Step 6, equation (2): the floor holds with the stuck sessions at phi_k (constants on the right)
 G total
COLUMNS
* y: the flow (uploader, torrent, leecher)
 y(ann,film,bob) flow(film,bob) 1 upload(ann) 1
 y(cy,film,bob) flow(film,bob) 1 upload(cy) 1
 y(ann,film,cy) flow(film,cy) 1 upload(ann) 1
 y(bob,film,cy) flow(film,cy) 1 upload(bob) 1
 y(bob,book,ann) flow(book,ann) 1 upload(bob) 1
* f: the rate of a session (torrent, leecher)
 f(film,bob) flow(film,bob) -1 download(bob) 1
 f(film,bob) least(film,bob) 1 rises(film,bob) 1
 f(film,cy) flow(film,cy) -1 download(cy) 1
 f(film,cy) fixed(film,cy) 1
 f(book,ann) flow(book,ann) -1 download(ann) 1
 f(book,ann) least(book,ann) 1 rises(book,ann) 1
* x: 1 if the session rises, 0 if it is stuck (torrent, leecher)
 MARKER 'MARKER' 'INTORG'
 x(film,bob) objective -1
 x(film,bob) rises(film,bob) -0.001 total -75
 x(book,ann) objective -1
 x(book,ann) rises(book,ann) -0.001 total -75
 MARKER 'MARKER' 'INTEND'
RHS
 RHS upload(ann) 900
 RHS upload(bob) 300
 RHS upload(cy) 100
 RHS download(ann) 500
 RHS download(bob) 2000
 RHS download(cy) 200
 RHS fixed(film,cy) 199.9999999998
 RHS least(film,bob) 299.9999999997
 RHS least(book,ann) 299.9999999997
 RHS rises(film,bob) 299.9999999997
 RHS rises(book,ann) 299.9999999997
 RHS total 124.99999967467502
BOUNDS
 UP BND x(film,bob) 1
 UP BND x(book,ann) 1
QCMATRIX total
 f(film,bob) x(film,bob) 0.125
 x(film,bob) f(film,bob) 0.125
 f(book,ann) x(book,ann) 0.125
 x(book,ann) f(book,ann) 0.125
ENDATA
