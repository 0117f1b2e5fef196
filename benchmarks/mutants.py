"""The fuzzer on every automatic mutant of the solvers in mutated/: mutants.py [NAME...]

A mutant that passes gets a second test, which shares nothing with the fuzzer but the checker: many
instances from a generator of its own, against the solver without the mutation.
"""

import ast
import copy
import multiprocessing
import os
import random
import resource
import signal
import sys
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from pathlib import Path

from common import print_table

import starcut
from starcut.harness.in_process import in_process
from starcut.harness.oracles import oracle
from starcut.instances import Job, JobsInstance, StarsInstance, Target, Window
from starcut.instances.errors import SolverError
from starcut.problems import PROBLEMS
from starcut.verify.fuzz import ladder, trial
from starcut.verify.fuzz.judge import Judge
from starcut.verify.fuzz.scope import Scope

EXAMPLES, SECONDS = 400, 3  # the defaults of `starcut fuzz`
SECOND_TEST = 5000  # instances
OPERATORS = {
    ast.Add: [ast.Sub], ast.Sub: [ast.Add], ast.Mult: [ast.Add],
    ast.And: [ast.Or], ast.Or: [ast.And],
    ast.BitAnd: [ast.BitOr], ast.BitOr: [ast.BitAnd], ast.LShift: [ast.RShift],
    ast.Lt: [ast.LtE, ast.Gt], ast.LtE: [ast.Lt, ast.GtE], ast.Gt: [ast.GtE, ast.Lt],
    ast.Eq: [ast.NotEq, ast.GtE], ast.NotEq: [ast.Eq, ast.Lt], ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is], ast.NotIn: [ast.In],
}  # fmt: skip
NAMES = {"min": "max", "max": "min", "p_min": "p_max", "p_max": "p_min", "w_min": "rate"}
NAMES |= {"rate": "w_min", "release": "deadline", "deadline": "release", "meridian": "release"}


class FoundError(Exception):
    pass


def changes(node):
    """What may stand in the node's place."""

    def other(**fields):
        twin = copy.copy(node)
        vars(twin).update(fields)
        return twin

    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign):
        yield from (other(op=new()) for new in OPERATORS.get(type(node.op), ()))
    if isinstance(node, ast.Compare):
        yield from (other(ops=[new()]) for new in OPERATORS.get(type(node.ops[0]), ()))
    if isinstance(node, ast.Constant) and type(node.value) is int:
        yield from (other(value=node.value + step) for step in (-1, 1))
    if isinstance(node, ast.Name) and node.id in NAMES:
        yield other(id=NAMES[node.id])
    if isinstance(node, ast.Attribute) and node.attr in NAMES:
        yield other(attr=NAMES[node.attr])
    if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load) and node.attr in NAMES:
        yield from (ast.BinOp(node, op(), ast.Constant(1)) for op in (ast.Add, ast.Sub))
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("min", "max"):
        yield from node.args if len(node.args) == 2 else ()
    if isinstance(node, ast.BoolOp):
        yield from node.values
    if isinstance(node, ast.AugAssign | ast.Expr | ast.If):
        yield ast.Pass()


def mutants(source):
    tree = ast.parse(source)
    nodes = (n for f in tree.body if isinstance(f, ast.FunctionDef) for n in ast.walk(f))
    for node in nodes:
        for new in changes(node):
            # A copy that finds the node already copied puts the change in its place.
            text = ast.unparse(copy.deepcopy(tree, {id(node): new}))
            before, after = (ast.unparse(n).splitlines()[0] for n in (node, new))
            yield f"line {node.lineno}: {before} -> {after}", text


def load(source):
    exec(source, module := {})
    return module


def in_time(function, seconds, instance):
    """Each mutant has a process of its own, which an alarm may leave in any state."""

    def ring(*_):
        raise Alarm

    signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, seconds, 0.5)
    try:
        return in_process(function, instance)
    except Alarm:
        raise SolverError("hang", f"no answer within {seconds:g} s") from None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


class Alarm(BaseException):
    pass


def is_caught(source):
    module = load(source)
    scope = Scope(PROBLEMS[module["PROBLEM"]].load_domain(), module["OPTIONS"])
    solver = partial(in_time, module["solve"], SECONDS)
    judge = Judge(scope, solver, partial(oracle, None), "optimal", SECONDS)

    def stop_when_found(progress):
        if progress.startswith("found"):
            raise FoundError

    def spread(work, tasks):
        return map(partial(work, judge), tasks)

    try:
        return bool(
            list(trial.Trial(scope, spread, SECONDS, tell=stop_when_found).run(EXAMPLES, 0))
        )
    except FoundError:
        return True


def plain_instance(module, seed):
    rng = random.Random(seed)
    count, top = rng.randint(0, 9), rng.choice((3, 6, 15))

    def number(least=0):
        return rng.randint(least, top)

    def profit():
        return Fraction(number(), rng.choice((1, 1, 2, 10)))

    def job(has_setup):
        p_min = number() // 2 * has_setup
        p_max = rng.choice((None, p_min + number(), p_min + number() // 2))
        deadline = rng.randint(0, 2 * top)
        return Job(
            deadline=deadline, p_min=p_min, p_max=p_max, w_min=profit() * has_setup, rate=profit()
        )

    def window(night):
        release, duration = number(), number(1)
        deadline = release + duration + rng.randrange(duration)
        return Window(night, release, deadline, duration, meridian=(release + deadline) // 2)

    if module["PROBLEM"] == "jobs":
        return JobsInstance(jobs=[job("ST" in module["OPTIONS"]["model"]) for _ in range(count)])
    nights = rng.randint(1, 3)
    visible = (sorted(rng.sample(range(nights), rng.randint(0, nights))) for _ in range(count))
    return StarsInstance(nights, [Target(profit(), list(map(window, own))) for own in visible])


def differs(source, expected):
    solve = load(source)["solve"]
    for instance, optimum in expected:
        try:
            answer = in_time(solve, SECONDS, instance)
        except SolverError:
            return True
        if not starcut.check(instance, answer.solution).objective == answer.objective == optimum:
            return True
    return False


def in_a_fork(function, *arguments):
    """A fork inherits the examples and their optima, and takes a runaway mutant down with it."""

    def call():
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**31, used + 2**31))
        os._exit(10 + function(*arguments))

    child = multiprocessing.get_context("fork").Process(target=call)
    child.start()
    child.join()
    assert child.exitcode in (10, 11), child.exitcode
    return child.exitcode == 11


def measure(path):
    source = path.read_text()
    drawn = cache(lambda size, rung: list(draw(replace(scopes[0], size=size), rung, 0)))
    scopes, draw = [], ladder.examples_on

    def remembered(scope, rung, _):
        scopes[:] = [scope]
        return iter(drawn(scope.size, rung))

    trial.examples_on = remembered
    assert not is_caught(source)
    module = load(source)
    instances = (plain_instance(module, seed) for seed in range(SECOND_TEST))
    expected = [(instance, module["solve"](instance)[1]) for instance in instances]
    tally = {"caught": 0, "missed": 0, "alike": 0}
    for change, text in mutants(source):
        verdict = "caught"
        if not in_a_fork(is_caught, text):
            verdict = "missed" if in_a_fork(differs, text, expected) else "alike"
            print(path.name, verdict, change, file=sys.stderr, flush=True)
        tally[verdict] += 1
    share = tally["caught"] / (tally["caught"] + tally["missed"])
    return f"`{path.name}`", sum(tally.values()), *tally.values(), f"{share:.1%}"


if __name__ == "__main__":
    paths = sorted(Path(__file__).with_name("mutated").glob("*.py"))
    chosen = (path for path in paths if path.stem in (sys.argv[1:] or [path.stem]))
    header = ["Solver", "Mutants", "Caught", "Missed", "No test tells apart", "Share caught"]
    print_table(header, map(measure, chosen))
