"""The public names and parameters of the first release. A later one may add to them, and must keep them all."""

import inspect

import pytest
import wardrop

PARAMETERS = {
    "assign": "input * progress",
    "sweep": "base variants * links client checkpoint progress",
    "solve_vi": "f domain start * tolerance max_iterations time_limit",
    "Model.read": "input",
    "Model.from_tables": "links demand nodes * movements class_name",
    "Model.copy": "self",
    "Model.demand": "self class_name",
    "Model.set_demand": "self demand class_name",
    "Model.add_class": "self name demand * pce toll_factor distance_factor uses",
    "Model.edit": "self link",
    "Model.set_links": "self",
    "Model.solve": "self * progress",
    "Result.skim": "self kind class_name",
    "Result.paths": "self",
    "Result.turns": "self",
    "Result.select_link": "self name",
    "Result.write": "self folder",
    "Table": "columns",
    "Table.to_pandas": "self",
    "Matrix": "values zones",
    "Matrix.to_pandas": "self",
    "sets.ConvexSet.project": "self point",
    "sets.Box": "lower upper",
    "sets.Orthant": "dim",
    "sets.Simplex": "dim total",
    "sets.Ball": "center radius",
    "sets.Halfspace": "normal bound",
    "sets.AffineSet": "matrix right_side",
    "sets.Product": "",
    "sets.Intersection": "",
}
TOTALS = "relative_gap iterations seconds objective total_travel_time total_cost total_distance total_toll"


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters_keep_their_names_and_places(name):
    function = wardrop
    for part in name.split("."):
        function = getattr(function, part)
    positional, _, keywords = PARAMETERS[name].partition("*")
    parameters = inspect.signature(function).parameters
    by_place = [name for name, each in parameters.items() if each.kind == each.POSITIONAL_OR_KEYWORD]
    assert by_place[: len(positional.split())] == positional.split()
    assert set(keywords.split()) <= set(parameters)


def test_objects_keep_their_attributes(parallel):
    seen, orthant = [], wardrop.sets.Orthant(1)
    result = parallel.solve(progress=seen.append)
    for value, kind, names in [
        (parallel, wardrop.Model, "links zones classes"),
        (result, wardrop.Result, f"summary status links convergence {TOTALS}"),
        (seen[0], wardrop.Progress, "iteration seconds relative_gap objective"),
        (result.skim(), wardrop.Matrix, "values zones"),
        (orthant, wardrop.sets.ConvexSet, "dim"),
        (wardrop.solve_vi(abs, orthant), wardrop.Solution, "x value status residual gap iterations evaluations"),
        (wardrop.InputError("?"), ValueError, "file line"),
    ]:
        assert isinstance(value, kind) and set(names.split()) <= set(dir(value))


def test_tables_keep_their_columns(parallel):
    ids = "link_id from_node_id to_node_id"
    assert set(f"{ids} free_flow_time capacity length toll preload closed".split()) <= set(parallel.links)
    columns = f"variant status error {TOTALS} demand_assigned demand_unreachable flow_a"
    assert set(columns.split()) <= set(wardrop.sweep(parallel, [{}], links="a"))


def test_errors_keep_their_kinship():
    assert issubclass(wardrop.UnreachableError, wardrop.InputError) and issubclass(wardrop.ModelWarning, UserWarning)
    for kind in (wardrop.InputError, wardrop.OptionError):
        assert issubclass(kind, wardrop.Error) and issubclass(kind, ValueError)
