"""Checks the assertions of `.wast` scripts on linked modules: `run_scripts.py WGC SCRIPT...`.

After each instantiation, the instances that the next assertions involve are linked. The earlier
actions on those instances are repeated, and then the assertions are checked.

A script can act between two instantiations, or go on after one has trapped, and a linked binary
cannot. So the same steps are also run with the modules apart. Both runs must always agree, and an
assertion is skipped if it does not hold apart either. Prints the counts as JSON.
"""

import json
import struct
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import wasmtime
from runtime import World, new_engine, outcome

Json = dict[str, Any]

WGC = sys.argv[1]
ENGINE = new_engine()
SPECTEST = wasmtime.Module(
    ENGINE,
    """(module
      (func (export "print"))
      (func (export "print_i32") (param i32))
      (func (export "print_i64") (param i64))
      (func (export "print_f32") (param f32))
      (func (export "print_f64") (param f64))
      (func (export "print_i32_f32") (param i32 f32))
      (func (export "print_f64_f64") (param f64 f64))
      (global (export "global_i32") i32 (i32.const 666))
      (global (export "global_i64") i64 (i64.const 666))
      (global (export "global_f32") f32 (f32.const 666.6))
      (global (export "global_f64") f64 (f64.const 666.6))
      (table (export "table") 10 20 funcref)
      (table (export "table64") i64 10 20 funcref)
      (memory (export "memory") 1 2))""",
)
FORMATS = {"i32": "<i", "i64": "<q", "f32": "<f", "f64": "<d"}
ACTIONS = ("action", "assert_return", "assert_trap", "assert_exception")
FAILURES = ("assert_unlinkable", "assert_uninstantiable")


@dataclass(eq=False)
class Instance:
    command: Json
    path: str
    module: wasmtime.Module
    # What it is registered as, if it is.
    name: str
    exporters: list["Instance"]
    # The exporters whose tables, memories or globals it imports, and so may have changed.
    shares_with: list["Instance"]
    # The commands up to the next instantiation, each with the instance that it acts on.
    actions: list[tuple["Instance", Json]] = field(default_factory=list)


def read(script: str) -> list[Instance]:
    """The script's instantiations, with those that it expects to fail."""
    output = Path(script).with_suffix(".json")
    subprocess.run([WGC, "asm", script, "-o", output], check=True, capture_output=True)
    instances: list[Instance] = []
    definitions: dict[str | None, str] = {}
    named: dict[str | None, Instance] = {}
    registered: dict[str, Instance] = {}
    for command in json.loads(output.read_text())["commands"]:
        kind = command["type"]
        if kind == "module_definition":
            definitions[command.get("name")] = command["filename"]
        elif kind in ("module", "module_instance", *FAILURES):
            path = command.get("filename") or definitions[command["module"]]
            module = wasmtime.Module.from_file(ENGINE, path)
            links = [
                (registered[it.module], it)
                for it in module.imports
                if it.module in registered
            ]
            exporters = [exporter for exporter, _ in links]
            shared = [
                exporter
                for exporter, it in links
                if not isinstance(it.type, wasmtime.FuncType)
            ]
            instances.append(
                Instance(command, path, module, f"i{len(instances)}", exporters, shared)
            )
            if kind not in FAILURES:
                named[None] = named[command.get("name", command.get("instance"))] = (
                    instances[-1]
                )
        elif kind == "register":
            registered[command["as"]] = named[command.get("name")]
            registered[command["as"]].name = command["as"]
        elif kind in ACTIONS:
            instances[-1].actions.append(
                (named[command["action"].get("module")], command)
            )
    return instances


def involved(roots: list[Instance], instances: list[Instance]) -> list[Instance]:
    """The roots, their exporters, and the instances that share state with those, in order."""
    alive = [it for it in instances if it.command["type"] not in FAILURES]
    found: set[Instance] = set()
    while roots:
        instance = roots.pop()
        if instance not in found:
            found.add(instance)
            roots += instance.exporters + [
                it for it in alive if instance in it.shares_with
            ]
    return [it for it in instances if it in found]


def value(written: Json) -> object:
    """Raises `ValueError` for a value that Wasmtime's Python package cannot pass or compare."""
    if written.get("value") == "null" or written["type"] == "refnull":
        return None
    if written["type"] not in FORMATS:
        raise ValueError(written)
    size = struct.calcsize(FORMATS[written["type"]])
    bits = int(written["value"]) % (1 << 8 * size)
    return struct.unpack(FORMATS[written["type"]], bits.to_bytes(size, "little"))[0]


def holds(command: Json, got: str) -> bool:
    if command.get("expected") == [{"type": "funcref"}]:
        return "Func object" in got
    if command["type"] == "assert_return":
        values = [value(it) for it in command["expected"]]
        return got == str(values[0] if len(values) == 1 else values or None)
    if command["type"] == "assert_exception":
        return got == "exception"
    # Wasmtime does not say which element is missing.
    text = command["text"].rstrip(" 0123456789")
    return got.startswith("trap") and (text in got or "null" in text and "null" in got)


def link(
    instances: list[Instance], flags: list[str]
) -> subprocess.CompletedProcess[bytes]:
    inputs = [f"{it.name}={it.path}" for it in instances]
    command = [WGC, "link", *inputs, "-o", "-", "--export-all", *flags]
    return subprocess.run(command, check=False, capture_output=True)


def start(modules: list[tuple[str, wasmtime.Module]]) -> tuple[World, str]:
    world = World(ENGINE, "spectest", SPECTEST)
    return world, outcome(lambda: world.instantiate(modules))


def check(script: str, instances: list[Instance]) -> int:
    """Checks the last instantiation and the commands after it. Returns how many assertions held."""
    last, held = instances[-1], 0
    place = f"{script}:{last.command['line']}"
    if last.command["type"] == "assert_unlinkable":
        # An import from the host is refused only at instantiation, and only if it is kept.
        linked = link(involved([last], instances), ["--keep-unused"])
        if linked.returncode == 0:
            _, got = start([("linked", wasmtime.Module(ENGINE, linked.stdout))])
            assert last.command["text"] in got, f"{place}: {got}"
        else:
            assert b"error[E07" in linked.stderr, f"{place}: {linked.stderr.decode()}"
        held += 1
    elif last.command["type"] == "assert_uninstantiable":
        held += holds(last.command, start_both(place, involved([last], instances))[2])
    roots = [target for target, _ in last.actions]
    if last.command["type"] not in FAILURES:
        roots.append(last)
    if not roots:
        return held

    chosen = involved(roots, instances)
    apart, together, got = start_both(place, chosen)
    for instance in instances if got == "None" else []:
        for target, command in (it for it in instance.actions if it[0] in chosen):
            action = command["action"]
            try:
                arguments = [value(it) for it in action.get("args", [])]
                expected, got = (
                    outcome(partial(it.use, target.name, action["field"], *arguments))
                    for it in (apart, together)
                )
                is_held = (
                    instance is last
                    and command["type"] != "action"
                    and holds(command, expected)
                )
            except ValueError:
                continue
            # A reference prints as its address.
            is_same = got.split(" at 0x")[0] == expected.split(" at 0x")[0]
            assert is_same, (
                f"{script}:{command['line']}: apart {expected}, linked {got}"
            )
            held += is_held
    return held


def start_both(place: str, instances: list[Instance]) -> tuple[World, World, str]:
    """The instances apart, the instances linked, and the outcome of instantiating either."""
    apart, expected = start([(it.name, it.module) for it in instances])
    if expected.startswith("error"):
        # An import needs a size that an action has grown the export to.
        return apart, apart, expected
    linked = link(instances, [])
    assert linked.returncode == 0, f"{place}: {linked.stderr.decode()}"
    together, got = start([("linked", wasmtime.Module(ENGINE, linked.stdout))])
    assert got == expected, f"{place}: apart {expected}, linked {got}"
    return apart, together, got


def main() -> None:
    counts: Counter[str] = Counter()
    for script in sys.argv[2:]:
        instances = read(script)
        commands = [it.command for it in instances]
        commands += [command for it in instances for _, command in it.actions]
        total = sum(command["type"].startswith("assert") for command in commands)
        held = sum(check(script, instances[: end + 1]) for end in range(len(instances)))
        counts.update(scripts=1, held=held, skipped=total - held)
        print(f"{script}: {held} of {total} assertions", file=sys.stderr)
    print(json.dumps(counts))


main()
