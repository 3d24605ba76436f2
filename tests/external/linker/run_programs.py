"""Prints a line of JSON for each run in `runs.json`: what instantiation and each call did."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import wasmtime
from runtime import World, new_engine, outcome

ENGINE = new_engine()
HOST = wasmtime.Module.from_file(ENGINE, "host.wasm")


def trace(run: dict[str, Any]) -> list[dict[str, object]]:
    world = World(ENGINE, "host", HOST)

    def step(action: Callable[[], object]) -> dict[str, object]:
        return {"outcome": outcome(action), "host": world.use("host", "state")}

    if "linked" in run:
        paths = [("linked", run["linked"])]
    else:
        paths = [(Path(path).stem, path) for path in run["apart"]]
    modules = [(name, wasmtime.Module.from_file(ENGINE, path)) for name, path in paths]
    start = step(lambda: world.instantiate(modules))
    assert not str(start["outcome"]).startswith("error"), (run, start)
    calls = run["calls"] if start["outcome"] == "None" else []
    return [start, *(step(partial(world.use, *call)) for call in calls)]


for each in json.loads(Path("runs.json").read_text()):
    print(json.dumps(trace(each)))
