\ community:  community
\ variant:    ref (bound, mccormick, start, product-start, presolve)
\ objective:  paper, on edges
\ step:       level, step 4 of the paper: the largest rate that all free sessions can have at once
\ iteration:  2, with 1 of 3 sessions fixed
\ phi:        200 (the smallest rate, from step 1)
\ sigma:      1300 (the largest throughput, from step 2)
\ phi_k:      none (this iteration's level, from step 4)
\ epsilon:    1e-12 (the floor is 1 - epsilon times sigma; the run's is 0, and the rest is room)
\ tau:        0.001 (the least rise that step 6 counts)
\ scaling:    none
\ optimum:    300 (the maximum, from the exact rates)
\ sign:       the step maximises; this file minimises the negated objective
\
\ Variables, all non-negative
\   y: the flow (uploader, torrent, leecher)
\   f: the rate of a session (torrent, leecher)
\   z: the level

Minimize
 objective: - z

Subject To

\ Flow conservation: a session gets what its uploaders send it
 flow(film,bob): y(ann,film,bob) + y(cy,film,bob) - f(film,bob) = 0
 flow(film,cy): y(ann,film,cy) + y(bob,film,cy) - f(film,cy) = 0
 flow(book,ann): y(bob,book,ann) - f(book,ann) = 0

\ Upload capacity (mu) of each user
 upload(ann): y(ann,film,bob) + y(ann,film,cy) <= 900
 upload(bob): y(bob,film,cy) + y(bob,book,ann) <= 300
 upload(cy): y(cy,film,bob) <= 100

\ Download capacity (delta) of each user
 download(ann): f(book,ann) <= 500
 download(bob): f(film,bob) <= 2000
 download(cy): f(film,cy) <= 200

\ Step 7 of earlier iterations: fixed sessions keep their rates
 fixed(film,cy): f(film,cy) = 200

\ Step 4, equation (1): every free session gets at least z
 level(film,bob): f(film,bob) - z >= 0
 level(book,ann): f(book,ann) - z >= 0

\ The floor, equation (1): free sessions carry (1 - epsilon) sigma less the fixed rates
 total: f(film,bob) + f(book,ann) >= 1099.9999999987

\ Switch bound, equation (3): no level lies below phi
 redundant: z >= 200

End
