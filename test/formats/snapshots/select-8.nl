g3 1 1 0	# problem select
 10 15 1 0 4	# variables, constraints, objectives, ranges, equations
 1 0	# nonlinear constraints, objectives
 0 0	# network constraints: nonlinear, linear
 4 0 0	# nonlinear variables in constraints, objectives, both
 0 0 0 1	# linear network variables, functions, arithmetic, flags
 0 0 0 2 0	# discrete variables: binary, integer, nonlinear (both, constraints, objectives)
 27 2	# entries in the Jacobian, in the gradient
 15 15	# longest names: constraints, variables
 0 0 0 0 0	# common expressions
C0	# total: Step 6, equation (2): the floor holds with the stuck sessions at phi_k (constants on the right)
o0
o2
n0.25
o2
v0
v2
o2
n0.25
o2
v1
v3
C1	# flow: Flow conservation: a session gets what its uploaders send it
n0
C2
n0
C3
n0
C4	# upload: Upload capacity (mu) of each user
n0
C5
n0
C6
n0
C7	# download: Download capacity (delta) of each user
n0
C8
n0
C9
n0
C10	# fixed: Step 7 of earlier iterations: fixed sessions keep their rates
n0
C11	# least: Step 6: every free session gets at least phi_k
n0
C12
n0
C13	# rises: Step 6: x = 1 needs a rate above phi_k, by tau
n0
C14
n0
O0 0	# minimises the negated objective | community: community | variant: 8 (bound, start, presolve) | objective: paper, on edges | step: select, step 6 of the paper: which free sessions can rise above the level | iteration: 2, with 1 of 3 sessions fixed | phi: 200 (the smallest rate, from step 1) | sigma: 1300 (the largest throughput, from step 2) | phi_k: 300 (this iteration's level, from step 4) | epsilon: 1e-9 (the floor is 1 - epsilon times sigma; the run's is 0, and the rest is room) | tau: 0.001 (the least rise that step 6 counts) | scaling: none | numerics: tight (total is divided by 4; right-hand sides are eased by 1e-12: of themselves in least, rises and fixed, of sigma in total) | optimum: 1 (the maximum, from the exact rates)
n0
d1	# start duals, without which some drivers ignore the start
0 0
x10	# start values
0 799.9999999979001
1 299.9999999997
2 1
3 0
4 699.9999999993
5 99.9999999986001
6 199.9999999998
7 0
8 299.9999999997
9 199.9999999998
r	# right sides: 1 is <=, 2 is >=, 4 is =
2 124.99999967467502
4 0
4 0
4 0
1 900
1 300
1 100
1 500
1 2000
1 200
4 199.9999999998
2 299.9999999997
2 299.9999999997
2 299.9999999997
2 299.9999999997
b	# bounds: 0 is a range, 2 is >=
2 0
2 0
0 0 1
0 0 1
2 0
2 0
2 0
2 0
2 0
2 0
k9	# running count of Jacobian entries, by column
5
10
12
14
16
18
20
22
24
J0 4
0 0
1 0
2 -75
3 -75
J1 3
0 -1
4 1
5 1
J2 3
6 1
7 1
9 -1
J3 2
1 -1
8 1
J4 2
4 1
6 1
J5 2
7 1
8 1
J6 1
5 1
J7 1
1 1
J8 1
0 1
J9 1
9 1
J10 1
9 1
J11 1
0 1
J12 1
1 1
J13 2
0 1
2 -0.001
J14 2
1 1
3 -0.001
G0 2
2 -1
3 -1
