"""Running one script on the adapter and on the real pytoulbar2, and random models for such scripts."""

import itertools
import math
import multiprocessing
import random

import pytoulbar2

import berge.adapters.pytoulbar2 as adapter


def on_real(script, *arguments):
    """In a child process, since the real package keeps global state and may crash."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(script(pytoulbar2, *arguments)), daemon=True)
    child.start()
    sender.close()
    try:
        assert receiver.poll(120), "the real pytoulbar2 hangs"
        return receiver.recv()
    finally:
        child.kill()
        child.join()


def assert_same(script, *arguments):
    """Comparing the text also tells 1 from 1.0, and a list from a tuple."""
    ours = script(adapter, *arguments)
    theirs = on_real(script, *arguments)
    assert repr(ours) == repr(theirs), f"\n{ours}\n{theirs}"
    return ours


def add_variables(model, rng, count=None):
    for x in range(count or rng.randint(4, 5)):
        low = rng.randint(-2, 2)
        domains = range(rng.randint(2, 3)), range(low, low + 3), [low + 3, low, low + 1], ["red", "green", "blue"]
        model.AddVariable(f"x{x}", rng.choice(domains))


def scope_of(model, rng, arity):
    """Names and indices."""
    return [rng.choice([x, model.VariableNames[x]]) for x in rng.sample(range(model.GetNbVars()), arity)]


def add_table(model, rng, digits=0, arities=(1, 1, 2, 2, 2, 3, 4), **keywords):
    scope = scope_of(model, rng, rng.choice(arities))
    size = math.prod(map(model.GetDomainInitSize, scope))

    def cost():  # the real package cuts off the decimals of wide tables instead of rounding them
        return round(rng.uniform(-5, 9), digits if len(scope) < 4 else 0)

    if rng.random() < 0.6:
        costs = [model.Top if len(scope) > 1 and k and rng.random() < 0.1 else cost() for k in range(size)]
        model.AddFunction(scope, costs, **keywords)
    else:
        values = [[model.GetValue(x, k) for k in range(model.GetDomainInitSize(x))] for x in scope]
        tuples = [*map(list, rng.sample(list(itertools.product(*values)), size // 2)), [99] * len(scope)]
        costs = [cost() for _ in tuples[1:]]
        model.AddCompactFunction(scope, cost(), tuples, [*costs, costs[0]], **keywords)


def add_constraint(model, rng):
    scope, operand = scope_of(model, rng, rng.randint(2, 4)), rng.choice(["==", "<=", "<", ">=", ">"])
    values = sorted({value for x in scope for value in model.Domain(x)})
    kind = rng.randrange(5)
    if kind == 0:
        scope.append(scope[0])
        model.AddLinearConstraint([rng.choice([-2, 1, 3]) for _ in scope], scope, operand, rng.randint(0, 4))
    elif kind == 1:
        model.AddSumConstraint(scope, operand, rng.randint(1, 4))
    elif kind == 2:
        triples = [(x, rng.choice(model.Domain(x)), rng.randint(1, 3)) for x in scope * 2]
        model.AddGeneralizedLinearConstraint([*triples, (scope[0], 99, 5)], operand, rng.randint(1, 4))
    elif kind == 3:
        model.AddAllDifferent(scope, rng.choice([None, [rng.choice(values)]]), rng.choice(["binary", "hungarian"]))
    else:
        bounds = [(value, rng.randint(0, 1), rng.randint(1, 2)) for value in rng.sample(values, 2)]
        model.AddGlobalCardinalityConstraint(scope, bounds, rng.choice(["sgcckp", "hungarian"]))


def random_model(tb, seed, constraints=1, **keywords):
    rng = random.Random(seed)
    resolution = rng.choice([0, 0, 1, 2])
    model = tb.CFN(**{"ubinit": rng.choice([None, 25, 1000]), "resolution": resolution, **keywords})
    add_variables(model, rng)
    digits = resolution + rng.choice([0, 0, 2])
    for _ in range(rng.randint(2, 6)):
        add_table(model, rng, digits)
    for _ in range(constraints):
        add_constraint(model, rng)
    return model, rng


def optimum(model):
    result = model.Solve()
    return result and (len(result), len(result[0]), result[1], type(result[2]))


def all_solutions(model, count=None):
    """By the values of the first variables, the least cost: the real package adds variables for some keywords."""
    model.Solve(allSolutions=10**6)
    found = {tuple(values[:count]): cost for cost, values in sorted(model.GetSolutions(), reverse=True)}
    return sorted(found.items())
