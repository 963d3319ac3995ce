"""SCIP, Gurobi and CPLEX through their own packages, since linopy loses their bounds and statuses.

Each function takes a program whose rows have one side, and passes on what the solver says.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from importlib import import_module
from itertools import pairwise
from typing import Any

import numpy as np

from cosim.errors import InputError
from cosim.solver.outcome import Ending, Reply
from cosim.solver.program import Program

_SCIP_ENDINGS: dict[str, Ending] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "inforunbd": "infeasible",
    "userinterrupt": "interrupted",
    "terminate": "interrupted",
}
# SCIP's duals are wrong after any reduction.
_SCIP_FOR_DUALS = ("presolving/maxrounds", "propagating/maxrounds", "propagating/maxroundsroot")
_SCIP_PRESETS = {
    "setEmphasis": "SCIP_PARAMEMPHASIS",
    "setHeuristics": "SCIP_PARAMSETTING",
    "setPresolve": "SCIP_PARAMSETTING",
}
_GUROBI_ENDINGS: dict[str, Ending] = {
    "OPTIMAL": "optimal",
    "INFEASIBLE": "infeasible",
    "INF_OR_UNBD": "infeasible",
    "INTERRUPTED": "interrupted",
}
_CPLEX_ENDINGS: dict[str, Ending] = {
    **dict.fromkeys(("optimal", "MIP_optimal", "optimal_tolerance"), "optimal"),
    **dict.fromkeys(("infeasible", "infeasible_or_unbounded"), "infeasible"),
    **dict.fromkeys(("MIP_infeasible", "MIP_infeasible_or_unbounded"), "infeasible"),
    **dict.fromkeys(("abort_user", "MIP_abort_feasible", "MIP_abort_infeasible"), "interrupted"),
}


def run_scip(program: Program, options: dict[str, Any]) -> Reply:
    scip, is_integer = import_module("pyscipopt"), program.integer.any()
    model = scip.Model()
    model.hideOutput()
    for name, value in (options | dict.fromkeys(() if is_integer else _SCIP_FOR_DUALS, 0)).items():
        with _accepted("scip", name, value):
            if name in _SCIP_PRESETS:
                presets = getattr(scip, _SCIP_PRESETS[name])
                getattr(model, name)(getattr(presets, str(value).upper()))
            else:
                model.setParam(name, value)
    kinds = np.where(program.integer, "I", "C").tolist()
    columns = [
        model.addVar("", *column)
        for column in zip(kinds, program.lower, program.upper, program.cost, strict=True)
    ]
    model.addObjoffset(program.offset)
    rows = []
    for row, lower, upper in zip(_rows(program), program.row_lower, program.row_upper, strict=True):
        terms = (factor * columns[column] for column, factor in zip(*row, strict=True))
        rows.append(model.addCons(scip.ExprCons(scip.quicksum(terms), lower, upper)))
    model.optimize()
    said = model.getStatus()
    reply = Reply(_ending(said, _SCIP_ENDINGS), said, model.getDualbound())
    if model.getNSols():
        best = model.getBestSol()
        reply.values = np.array([best[column] for column in columns])
    if reply.ending == "optimal" and not is_integer:
        reply.duals = np.array([model.getDualSolVal(row) for row in rows])
    return reply


def run_gurobi(program: Program, options: dict[str, Any]) -> Reply:
    gurobi, is_integer = import_module("gurobipy"), program.integer.any()
    with gurobi.Env(empty=True) as environment:
        for name, value in {"OutputFlag": 0, **options}.items():
            with _accepted("gurobi", name, value):
                environment.setParam(name, value)
        with gurobi.Model(env=environment.start()) as model:
            kinds = np.where(program.integer, "I", "C")
            columns = model.addMVar(len(kinds), program.lower, program.upper, program.cost, kinds)
            model.ObjCon = program.offset
            rows = model.addMConstr(program.matrix, columns, *program.signs_and_sides())
            model.optimize()
            codes = gurobi.GRB.Status
            said = next(name for name in dir(codes) if getattr(codes, name) == model.Status)
            reply = Reply(_ending(said, _GUROBI_ENDINGS), said)
            reply.bound = getattr(model, "ObjBound", -np.inf)
            if model.SolCount:
                reply.values = columns.X
            if reply.ending == "optimal" and not is_integer:
                reply.duals = rows.Pi
            return reply


def run_cplex(program: Program, options: dict[str, Any]) -> Reply:
    is_integer = program.integer.any()
    with import_module("cplex").Cplex() as model:
        for stream in ("results", "log", "warning", "error"):
            getattr(model, f"set_{stream}_stream")(None)
        for name, value in options.items():
            with _accepted("cplex", name, value):
                reduce(getattr, name.split("."), model.parameters).set(value)
        # Any kinds at all would make it an integer program, which has no duals.
        kinds = "".join(np.where(program.integer, "I", "C")) if is_integer else ""
        model.variables.add(
            program.cost.tolist(), program.lower.tolist(), program.upper.tolist(), kinds
        )
        model.objective.set_offset(float(program.offset))
        signs, sides = program.signs_and_sides()
        senses = "".join(signs).translate(str.maketrans("<=>", "LEG"))
        model.linear_constraints.add(list(_rows(program)), senses, sides.tolist())
        model.solve()
        solution = model.solution
        said = solution.status[solution.get_status()]
        reply = Reply(_ending(said, _CPLEX_ENDINGS), said)
        if is_integer and reply.ending in ("optimal", "limit"):
            reply.bound = solution.MIP.get_best_objective()
        if solution.is_primal_feasible():
            reply.values = np.array(solution.get_values())
        if reply.ending == "optimal" and not is_integer:
            reply.duals = np.array(solution.get_dual_values())
        return reply


NATIVE_RUNS = {"scip": run_scip, "gurobi": run_gurobi, "cplex": run_cplex}


def _ending(said: str, endings: dict[str, Ending]) -> Ending:
    """All three have the word in the name of every limit."""
    return endings.get(said, "limit" if "limit" in said.lower() else "failed")


def _rows(program: Program) -> Iterator[tuple[list[int], list[float]]]:
    matrix = program.matrix
    for start, end in pairwise(matrix.indptr):
        yield matrix.indices[start:end].tolist(), matrix.data[start:end].tolist()


@contextmanager
def _accepted(solver: str, name: str, value: object) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # each package has its own kinds
        raise InputError(f"solver.options: {solver} does not accept {name}={value!r}.") from error
