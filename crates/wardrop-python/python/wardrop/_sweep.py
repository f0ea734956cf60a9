"""Many variants of one model."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import closing
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._checkpoint import Checkpoint
from ._errors import OptionError, warn
from ._inputs import StrPath, id_texts
from ._model import Id, Model
from ._options import Options
from ._status import status_line
from ._tables import Table, ids
from ._variants import FIGURES, SETTINGS, Base, Outcome, Variant

if TYPE_CHECKING:
    from typing_extensions import Unpack


def sweep(
    base: StrPath | Model,
    variants: Mapping[Any, Variant] | Iterable[Variant],
    *,
    links: Id | Iterable[Id] = (),
    client: Any = None,
    checkpoint: StrPath | None = None,
    progress: Callable[[dict[str, Any]], object] | None = None,
    **options: Unpack[Options],
) -> Table:
    """Solves each variant of `base` from the base's equilibrium, and returns a row for each, in their order.

    `variants` is a list, or a dict by name. A variant is a dict, a function that changes the `Model` it is given, or a
    list of those. A dict holds the arguments of `Model.edit`, options such as `demand_scale`, or both. A variant that
    fails has the status `failed` and its message under `error`.

    `links` adds a column of flow for each of these ids. `client` is a `dask.distributed.Client` to run on.
    `checkpoint` is a file that keeps finished rows, which a later sweep then does not solve again. `progress` is called
    with each row as it is solved. The options are those of `assign`.
    """
    named = list(variants.items() if isinstance(variants, Mapping) else enumerate(variants))
    saved = None if checkpoint is None else Checkpoint(checkpoint)
    shared = _solved_base(base, options, id_texts(links), is_remote=client is not None, wants_digests=bool(saved))

    rows = {}
    for place, (_, variant) in enumerate(named):
        if saved and saved.rows and (digest := shared.digest(variant)) in saved.rows:
            rows[place] = saved.rows[digest]
    waiting = {place: variant for place, (_, variant) in enumerate(named) if place not in rows}

    with (
        status_line(not (progress or options.get("quiet"))) as show,
        closing(_run(client, shared, waiting)) as outcomes,
    ):
        for place, (row, digest) in outcomes:
            rows[place] = row
            if saved and digest and row["status"] != "time_limit":
                saved.add(digest, row)
            if progress:
                progress({"variant": named[place][0]} | _filled(row, shared.links))
            if show:
                show(f"Solved {len(rows)} of {len(named)} variants")

    table = _table([str(name) for name, _ in named], [rows[place] for place in range(len(named))], shared.links)
    warn(_doubts(table, shared.links))
    return table


def _doubts(table: Table, links: list[str]) -> Generator[str]:
    rows = list(zip(table["variant"], table["status"], table["error"], strict=True))
    if unsolved := [row for row in rows if row[1] not in ("solved", "loaded")]:
        name, status, error = unsolved[0]
        yield (
            f"{len(unsolved)} of {len(rows)} variants were not solved (see the columns status and error); "
            f"the first is `{name}`: {error or status}"
        )
    for link in links:
        if len(unsolved) < len(rows) and np.isnan(table[f"flow_{link}"]).all():
            yield f"no solved variant has the link `{link}`: use a link_id of the network"


def _solved_base(base: StrPath | Model, options: Any, links: list[str], is_remote: bool, wants_digests: bool) -> Base:
    for name in {"out", "save_state"} & options.keys():
        raise OptionError(f"a sweep writes no result files: leave out `{name}`, and save the table that it returns")
    model = base.copy() if isinstance(base, Model) else Model.read(base, **options)
    model._kept = {name: value for name, value in model._kept.items() if name != "out"}
    result = model.solve(**options) if isinstance(base, Model) else model.solve()
    settings = result.summary["settings"]
    return Base(
        version=_core.VERSION,
        model=result._job.pack(),
        state=result._run.state().pack(),
        settings={name: settings[name] for name in SETTINGS},
        # Dask gives each task one thread.
        threads=options.get("threads") or (1 if is_remote else settings["threads"]),
        links=links,
        wants_digests=wants_digests,
    )


def _run(client: Any, base: Base, variants: Mapping[int, Variant]) -> Generator[tuple[int, Outcome]]:
    if client is None:
        return ((place, base.solve(variant)) for place, variant in variants.items())
    from ._dask import outcomes

    return outcomes(client, base, variants)


def _filled(row: Mapping[str, Any], links: list[str]) -> dict[str, Any]:
    """A row with every column. Numbers that it lacks are NaN."""
    numbers = [*FIGURES, *(f"flow_{link}" for link in links)]
    filled = {name: np.nan if row.get(name) is None else row[name] for name in numbers}
    return {"status": row["status"], "error": row.get("error", "")} | filled | {"iterations": row.get("iterations", 0)}


def _table(names: list[str], rows: list[dict[str, Any]], links: list[str]) -> Table:
    filled = [_filled(row, links) for row in rows]
    kinds: dict[str, type] = {"status": object, "error": object, "iterations": np.int64}
    columns: dict[str, Any] = {
        column: np.array([row[column] for row in filled], dtype=kinds.get(column, np.float64))
        for column in _filled({"status": ""}, links)
    }
    return Table({"variant": ids(names)} | columns)
