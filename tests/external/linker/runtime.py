"""Runs modules in Wasmtime, either apart or as the one binary that `wgc link` made of them."""

from collections.abc import Callable, Sequence
from typing import Any

import wasmtime


def new_engine() -> wasmtime.Engine:
    config = wasmtime.Config()
    config.wasm_gc = True
    config.wasm_function_references = True
    config.wasm_exceptions = True
    config.cranelift_opt_level = "none"
    config.parallel_compilation = False
    return wasmtime.Engine(config)


def outcome(action: Callable[[], object]) -> str:
    """The action's result, or why it has none. A trap's backtrace is left out."""
    try:
        return str(action())
    except (wasmtime.Trap, wasmtime.WasmtimeError) as error:
        reason = str(error).strip("\0\n ").splitlines()[-1].strip()
        if "thrown Wasm exception" in reason:
            return "exception"
        _, is_trap, trap = reason.partition("wasm trap: ")
        return f"trap: {trap}" if is_trap else f"error: {error}"


class World:
    """A store that holds an instance of the host's module."""

    def __init__(
        self, engine: wasmtime.Engine, name: str, host: wasmtime.Module
    ) -> None:
        self.store, self.linker = wasmtime.Store(engine), wasmtime.Linker(engine)
        self.exports: dict[str, Any] = {}
        self.instantiate([(name, host)])

    def instantiate(self, modules: Sequence[tuple[str, wasmtime.Module]]) -> None:
        for name, module in modules:
            instance = self.linker.instantiate(self.store, module)
            self.linker.define_instance(self.store, name, instance)
            self.exports[name] = instance.exports(self.store)

    def use(self, module: str, name: str, *arguments: object) -> Any:
        """Calls a function or reads a global. If `module` is not there, it is part of `linked`."""
        if module in self.exports:
            item = self.exports[module][name]
        else:
            linked = self.exports["linked"]
            item = linked.get(f"{module}.{name}") or linked[name]
        if isinstance(item, wasmtime.Global):
            return item.value(self.store)
        return item(self.store, *arguments)
