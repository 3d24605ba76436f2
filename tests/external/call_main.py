"""Calls the export `main` of each binary named, and prints each answer as a JSON string."""

import json
import sys

import wasmtime


def call_main(engine: wasmtime.Engine, path: str) -> str:
    store = wasmtime.Store(engine)
    try:
        instance = wasmtime.Instance(store, wasmtime.Module.from_file(engine, path), [])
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
    engine = wasmtime.Engine(config)
    for path in sys.argv[1:]:
        print(json.dumps(call_main(engine, path)))


main()
