"""Having a second process do some of a report's work. This file is also its program.

Importing Matplotlib, drawing, compiling the templates and typesetting take a third of a report's time. A second
process does that while the dataset is loaded and the pages are written. If it fails, the work is done here.
"""

import contextlib
import gc
import pickle
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from gains_cli import children


@dataclass(frozen=True)
class Call:
    """A call to a function of a module in ``render``, which is imported only where it runs."""

    module: str
    function: str
    arguments: tuple[Any, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)

    def result(self) -> Any:
        """Make the call."""
        return getattr(import_module(f"gains_cli.render.{self.module}"), self.function)(*self.arguments, **self.options)


class SecondProcess:
    """Makes one set of calls at a time. Without ``start``, they are made in this process.

    Attributes:
        templates: returns the program's templates, compiled, for ``pages.use_compiled``; None without a process.
    """

    def __init__(self, *, start: bool = False) -> None:
        self._child = None
        if start:
            with contextlib.suppress(OSError):
                self._child = children.start("-m", __name__)
        self.templates = self.order({"compiled": Call("pages", "compiled")}) if self._child else None

    def order(self, calls: Mapping[str, Call]) -> Callable[[], dict[str, Any]]:
        """Start on some calls, and return a function that waits for their results. Call it before the next order."""
        if self._child and self._child.stdin:
            try:
                self._child.stdin.write(pickle.dumps(calls))
                self._child.stdin.flush()
            except OSError:
                self.close()

        def results() -> dict[str, Any]:
            if self._child and self._child.stdout:
                with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
                    return dict(pickle.load(self._child.stdout))
                self.close()
            return {name: call.result() for name, call in calls.items()}

        return results

    def close(self) -> None:
        """End the second process."""
        if child := self._child:
            self._child = None
            with contextlib.suppress(OSError), child:
                child.kill()


if __name__ == "__main__":
    gc.disable()
    import_module("gains_cli.render.charts")
    import_module("gains_cli.render.mathml")
    while True:
        ordered = pickle.load(sys.stdin.buffer)
        sys.stdout.buffer.write(pickle.dumps({name: call.result() for name, call in ordered.items()}))
        sys.stdout.buffer.flush()
        gc.collect()
        gc.freeze()
