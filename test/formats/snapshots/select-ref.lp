\ community:  community
\ variant:    ref (bound, mccormick, start, product-start, presolve)
\ objective:  paper, on edges
\ step:       select, step 6 of the paper: which free sessions can rise above the level
\ iteration:  2, with 1 of 3 sessions fixed
\ phi:        200 (the smallest rate, from step 1)
\ sigma:      1300 (the largest throughput, from step 2)
\ phi_k:      300 (this iteration's level, from step 4)
\ epsilon:    1e-9 (the floor is 1 - epsilon times sigma; the run's is 0, and the rest is room)
\ tau:        0.001 (the least rise that step 6 counts)
\ scaling:    none
\ numerics:   tight (total is divided by 4; right-hand sides are eased by 1e-12: of themselves in least, rises and fixed, of sigma in total)
\ optimum:    1 (the maximum, from the exact rates)
\ sign:       the step maximises; this file minimises the negated objective
\
\ Variables, all non-negative
\   y: the flow (uploader, torrent, leecher)
\   f: the rate of a session (torrent, leecher)
\   p: stands for f times x (torrent, leecher)
\   x: 1 if the session rises, 0 if it is stuck (torrent, leecher)

Minimize
 objective: - x(film,bob) - x(book,ann)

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
 fixed(film,cy): f(film,cy) = 199.9999999998

\ Step 6: every free session gets at least phi_k
 least(film,bob): f(film,bob) >= 299.9999999997
 least(book,ann): f(book,ann) >= 299.9999999997

\ Step 6: x = 1 needs a rate above phi_k, by tau
 rises(film,bob): f(film,bob) - 0.001 x(film,bob) >= 299.9999999997
 rises(book,ann): f(book,ann) - 0.001 x(book,ann) >= 299.9999999997

\ Step 6, equation (4): the floor holds with the stuck sessions at phi_k (constants on the right)
 total: 0.25 p(film,bob) + 0.25 p(book,ann) - 75 x(film,bob) - 75 x(book,ann) >= 124.99999967467502

\ Switch mccormick, equation (5): p <= delta x
 p_off(film,bob): p(film,bob) - 2000 x(film,bob) <= 0
 p_off(book,ann): p(book,ann) - 500 x(book,ann) <= 0

\ Switch mccormick, equation (5): p <= f
 p_below(film,bob): p(film,bob) - f(film,bob) <= 0
 p_below(book,ann): p(book,ann) - f(book,ann) <= 0

\ Switch mccormick, equation (6): p >= f - delta (1 - x)
 p_on(film,bob): p(film,bob) - f(film,bob) - 2000 x(film,bob) >= -2000
 p_on(book,ann): p(book,ann) - f(book,ann) - 500 x(book,ann) >= -500

Binaries
 x(film,bob)
 x(book,ann)

End
