"""Carries out the steps that run.rs has written, and prints those that fail."""

import json
import sys

import wasmtime

HOSTS = ("host 0", "host 1", "host 2")

# Where Wasmtime words a trap in another way than the suite does.
TRAP_WORDS = {"null": "null reference", "indirect": "indirect call type mismatch"}

config = wasmtime.Config()
config.wasm_gc = True
config.wasm_function_references = True
engine = wasmtime.Engine(config)
store = wasmtime.Store(engine)
linker = wasmtime.Linker(engine)
linker.allow_shadowing = True


def instantiate(path):
    return linker.instantiate(store, wasmtime.Module.from_file(engine, path))


def call(instance, step):
    """Returns what went wrong, if anything did."""
    exports = instance.exports(store)
    try:
        got = exports[f"got {step['call']}"](store, *HOSTS)
    except wasmtime.Trap as trap:
        wanted = step["trap"] and TRAP_WORDS.get(step["trap"].split()[0], step["trap"])
        return None if wanted and wanted in str(trap) else str(trap)
    if step["trap"]:
        return "no trap"
    return (
        None if got == exports[f"want {step['call']}"](store, *HOSTS) else f"got {got}"
    )


def refuses_to_link(path):
    try:
        instantiate(path)
    except wasmtime.WasmtimeError as error:
        return "incompatible import type" in str(error)
    return False


held = 0
with open(sys.argv[1], encoding="utf-8") as steps:
    for step in json.load(steps):
        if "module" in step:
            instance = instantiate(step["module"])
        elif "register" in step:
            linker.define_instance(store, step["register"], instance)
        else:
            if "call" in step:
                problem = call(instance, step)
            else:
                problem = None if refuses_to_link(step["unlinkable"]) else "it links"
            if problem:
                print(f"{step['text']}: {problem}")
            held += not problem
print(f"held: {held}")
