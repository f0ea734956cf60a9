"""Sweeps: local, resumed, and on a Dask scheduler with two worker processes on loopback."""

import os
import signal
import threading
from pathlib import Path

import numpy as np
import pytest
import wardrop
from distributed import Client, LocalCluster
from pytest import approx


def untimed(table):
    return wardrop.Table({name: column for name, column in table.items() if name != "seconds"})


def test_each_variant_is_a_row_in_order(parallel):
    variants = {
        "base": {},
        "toll": {"link": "a", "toll": 10, "toll_factor": 1},
        "growth": [{"demand_scale": 4}, {"demand_scale": 0.5}],
        "closed": lambda model: model.edit("a", closed=True),
        "optimum": {"system_optimum": True},
        "new": {"link": "c", "from": 1, "to": 2, "free_flow_time": 0, "capacity": 1},
    }
    table = wardrop.sweep(parallel, variants, links=["a", "c"], gap=1e-12)
    assert table["variant"].tolist() == list(variants)
    assert table["flow_a"] == approx([20, 15, 35, 0, 17.5, 0])
    assert table["flow_c"] == approx([np.nan] * 5 + [30], nan_ok=True)
    assert table["total_travel_time"] == approx([900, 900, 2700, 1500, 887.5, 0])
    assert parallel.solve().links["flow"] == approx([20, 10])
    assert wardrop.sweep(parallel, []).to_pandas().empty


def test_a_variant_that_fails_is_a_row_with_its_error(parallel):
    variants = [{"link": ["a", "b"], "closed": True}, lambda _: 1 / 0, {"link": "z", "toll": 1}, {"gapp": 1}, "a", {}]
    with pytest.warns(wardrop.ModelWarning, match=r"5 of 6 variants.*the first is `0`.*no route"):
        table = wardrop.sweep(parallel, variants)
    assert table["status"].tolist() == ["failed"] * 5 + ["solved"]
    words = ["no route", "ZeroDivisionError", "z", "did you mean `gap`", "not a variant", ""]
    assert all(word in error for word, error in zip(words, table["error"], strict=True))
    assert np.isnan(table["objective"][:5]).all()


def test_slips_in_a_sweep_are_named(parallel):
    with pytest.warns(wardrop.ModelWarning, match="with the key `link`"):
        wardrop.sweep(parallel, [{"closed": True}])
    with pytest.warns(wardrop.ModelWarning, match="no solved variant has the link `z`"):
        wardrop.sweep(parallel, [{}], links=["a", "z"])


def test_a_sweep_carries_the_whole_model(parallel_links):
    links = parallel_links | {"to_node_id": [3, 3], "allowed_uses": ["", "car"], "preload": [1, 2], "length": [3, 4]}
    links = {name: [*column, column[0], column[0]] for name, column in links.items()}
    links |= {"link_id": list("abcd"), "from_node_id": [1, 1, 3, 3], "to_node_id": [3, 3, 2, 2]}
    turns = {"node_id": [3] * 3, "ib_link_id": list("aab"), "ob_link_id": list("cdc"), "penalty": [90, np.inf, 0]}
    model = wardrop.Model.from_tables(links, wardrop.Matrix(np.array([[0, 30], [0, 0]]), [1, 2]), movements=turns)
    model.add_class("truck", [[0, 4], [0, 0]], pce=2, distance_factor=0.5, uses="truck")
    model.edit("d", delay="conical", alpha=4)
    for base in (model, "paper-2"):
        expected = wardrop.assign(base, gap=1e-12).summary["total_cost"]
        assert wardrop.sweep(base, [{}], gap=1e-12)["total_cost"] == approx([expected], rel=1e-10)


def test_variants_are_warm_started():
    table, cold = wardrop.sweep("demo", [{}, {"demand_scale": 1.01}]), wardrop.assign(demand_scale=1.01)
    assert table["objective"][1] == approx(cold.objective, rel=1e-7)
    assert table["iterations"][0] <= 2 and table["iterations"][1] < cold.iterations


def test_an_interrupted_sweep_resumes(parallel):
    variants = [{"demand_scale": scale} for scale in (1, 2, 3, 4)]

    def interrupt(row):
        if row["variant"] == 1:
            raise KeyboardInterrupt

    def resume(base, variants, **options):
        solved = []
        table = wardrop.sweep(base, variants, checkpoint="rows", progress=solved.append, **options)
        assert untimed(table) == untimed(wardrop.sweep(base, variants, **options))
        return [row["variant"] for row in solved]

    with pytest.raises(KeyboardInterrupt):
        wardrop.sweep(parallel, variants, checkpoint="rows", progress=interrupt)
    with Path("rows").open("a") as file:
        file.write('{"digest": "cut sh')
    assert resume(parallel, variants) == [2, 3]
    assert resume(parallel, variants[::-1]) == []

    # A row is never taken for the answer to another question.
    assert resume(parallel, [{"demand_scale": 5}, *variants[1:]]) == [0]
    assert resume(parallel, variants, gap=1e-3) == resume(parallel, variants, links="a") == [0, 1, 2, 3]
    parallel.edit("b", capacity=40)
    assert resume(parallel, variants) == [0, 1, 2, 3]


def test_a_checkpoint_never_damages_another_file(parallel):
    Path("notes").write_text("precious")
    with pytest.raises(wardrop.InputError, match="not the checkpoint"):
        wardrop.sweep(parallel, [{}], checkpoint="notes")
    assert Path("notes").read_text() == "precious"


@pytest.mark.filterwarnings("ignore::wardrop.ModelWarning")
def test_dask_equals_the_local_sweep_though_a_worker_is_killed(tmp_path):
    client_process, grave = os.getpid(), tmp_path / "grave"

    def kill_one_worker(model):
        if os.getpid() != client_process and not grave.exists():
            grave.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        model.edit("mill-bridge-north", closed=True)

    variants = [{"link": "mill-bridge-north", "toll": toll} for toll in range(8)]
    variants[4:4] = [kill_one_worker, {"link": "nowhere", "closed": True}, [{"demand_scale": 1.1}]]
    local = wardrop.sweep("demo", variants, links="mill-bridge-north")
    assert local["status"].tolist().count("solved") == 10

    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster, Client(cluster) as client:
        workers = set(client.run(os.getpid).values())
        remote = wardrop.sweep("demo", variants, links="mill-bridge-north", client=client)
        assert len(workers) == 2 and int(grave.read_text()) in workers
        assert untimed(remote) == untimed(local)

        lock = threading.Lock()
        assert wardrop.sweep("paper-1", [lambda _: lock, {}], client=client)["status"].tolist() == ["failed", "solved"]
        plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
        assert "wardrop" not in str(plugins)
