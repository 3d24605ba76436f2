"""Calls the export `main` of each program named, and prints each answer as a JSON string.

A program is binaries with commas between them. Each may import from those before it, by stem.
"""

import json
import sys
from pathlib import Path

import wasmtime


def call_main(engine: wasmtime.Engine, program: str) -> str:
    store, linker = wasmtime.Store(engine), wasmtime.Linker(engine)
    try:
        for path in program.split(","):
            instance = linker.instantiate(
                store, wasmtime.Module.from_file(engine, path)
            )
            linker.define_instance(store, Path(path).stem, instance)
        return str(instance.exports(store)["main"](store))
    except wasmtime.Trap as trap:
        return f"trap: {trap}"
    except wasmtime.WasmtimeError as error:
        return f"error: {error}"


def main() -> None:
    config = wasmtime.Config()
    config.wasm_gc = True
    config.wasm_function_references = True
    config.wasm_exceptions = True
    config.shared_memory = True
    engine = wasmtime.Engine(config)
    for program in sys.argv[1:]:
        print(json.dumps(call_main(engine, program)))


main()
