"""What a user would write instead of fairswarm: the paper's variant ref in PuLP, on CBC.

    baseline.py solve COMMUNITY.json OPTIONS  prints the allocation as JSON; OPTIONS is JSON, as CBC's tuned options are
    baseline.py write COMMUNITY.json OUT.mps  builds and writes step 1

The variables and the flow rows are built once and shared by all models. There is no guard and no check.
"""
import json
import os
import sys
from collections import defaultdict

import pulp

EPSILON, TAU, EQUAL = 1e-9, 1e-3, 1e-7
# PuLP reads CBC's solution at 8 digits, so an optimum that is carried on must be lowered by its last digit.
DIGITS = 1 - 1e-7
OPTIONS = {}


def expression(variables):
    return pulp.LpAffineExpression([(variable, 1) for variable in variables])


def flow_rows(community):
    f, own, sent, rows = {}, defaultdict(list), defaultdict(list), []
    for torrent in community["torrents"]:
        for leecher in torrent["leechers"]:
            session = (torrent["id"], leecher)
            f[session] = pulp.LpVariable(f"f{len(f)}", 0)
            own[leecher].append(session)
            flows = []
            for uploader in torrent["seeders"] + torrent["leechers"]:
                if uploader != leecher:
                    flows.append(pulp.LpVariable(f"y{len(f)}_{len(flows)}", 0))
                    sent[uploader].append(flows[-1])
            rows.append(expression(flows) == f[session])
    for user in community["users"]:
        if user["id"] in sent:
            rows.append(expression(sent[user["id"]]) <= user["upload"])
        if user["id"] in own:
            rows.append(expression(f[s] for s in own[user["id"]]) <= user["download"])
    return f, own, rows


def problem(objective, shared, rows):
    model = pulp.LpProblem("step", pulp.LpMinimize)
    model.setObjective(-objective)
    model.extend({f"r{i}": row for i, row in enumerate(shared + rows)})
    return model


def optimum(model, start=False):
    options = dict(OPTIONS.get("mip" if model.isMIP() else "lp", {}))
    method = options.pop("method", None)
    words = [f"{name} {value}" for name, value in options.items()] + ([method] if method else [])
    model.solve(pulp.COIN_CMD(path=os.environ.get("CBC"), msg=False, warmStart=start, options=words))
    assert pulp.LpStatus[model.status] == "Optimal", pulp.LpStatus[model.status]
    return -model.objective.value()


def select(f, free, level, floor, delta, shared):
    x = {s: pulp.LpVariable(f"x{i}", cat="Binary") for i, s in enumerate(free)}
    p = {s: pulp.LpVariable(f"p{i}", 0) for i, s in enumerate(free)}
    # The digits taken off the level add up to room to rise. With a smaller tau, CBC spends minutes sharing it out.
    tau = max(TAU, 4 * (1 - DIGITS) * level * len(f))
    rows = [expression(p.values()) + level * (len(free) - expression(x.values())) >= floor]
    for s in free:
        most = delta[s[1]]
        rows += [f[s] >= level, f[s] >= level + tau * x[s], p[s] <= most * x[s], p[s] <= f[s], p[s] >= f[s] - most * (1 - x[s])]
        x[s].setInitialValue(int(f[s].value() >= level + tau))
        p[s].setInitialValue(f[s].value() * x[s].value())
    optimum(problem(expression(x.values()), shared, rows), start=True)
    return [s for s in free if x[s].value() < 0.5]


def solve(community):
    f, own, shared = flow_rows(community)
    delta = {user["id"]: user["download"] for user in community["users"]}
    z = pulp.LpVariable("z", 0)
    above = {s: f[s] >= z for s in f}
    phi = DIGITS * optimum(problem(expression([z]), shared, list(above.values())))
    sigma = DIGITS * optimum(problem(expression(f.values()), shared, [f[s] >= phi for s in f]))
    rates = {}
    while len(rates) < len(f):
        free = [s for s in f if s not in rates]
        floor = (1 - EPSILON) * sigma - sum(rates.values())
        rows = [above[s] for s in free] + [expression(f[s] for s in free) >= floor, z >= phi]
        level = optimum(problem(expression([z]), shared, rows))
        stuck = {}
        for user, sessions in own.items():
            left = [s for s in sessions if s not in rates]
            share = left and (delta[user] - sum(rates.get(s, 0) for s in sessions)) / len(left)
            if left and share <= level * (1 + EQUAL):
                stuck.update((s, share) for s in left)
        if not stuck:
            stuck = {s: DIGITS * level for s in select(f, free, DIGITS * level, floor, delta, shared)}
        assert stuck, "stalled"
        for s, rate in stuck.items():
            rates[s] = f[s].lowBound = f[s].upBound = rate
    return [{"torrent": t, "user": u, "rate": rate} for (t, u), rate in rates.items()]


def main(mode, path, last):
    with open(path, encoding="utf-8") as file:
        community = json.load(file)
    if mode == "solve":
        OPTIONS.update(json.loads(last))
        json.dump({"allocation": solve(community)}, sys.stdout)
        return
    f, _, shared = flow_rows(community)
    z = pulp.LpVariable("z", 0)
    problem(expression([z]), shared, [rate >= z for rate in f.values()]).writeMPS(last)


main(*sys.argv[1:])
