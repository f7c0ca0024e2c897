"""Shortening the start and the end of a process, of which imports would otherwise take half."""

import atexit
import contextlib
import gc
import os
import sys
import threading
from collections.abc import Callable, Iterator
from types import FrameType
from typing import NoReturn

_UNUSED_BY_PANDERA = frozenset({"hypothesis", "numpy", "pandas"})
_SWITCH_SECONDS = 1e-4
"""How long a thread may keep another waiting. Python's 5 ms would be added to each call of Polars."""


class _WithoutExtras:
    """Shows pandera an installation with Polars only. It would import these just because they are there."""

    def find_spec(self, name: str, *_: object) -> None:
        if name in _UNUSED_BY_PANDERA:
            frame: FrameType | None = sys._getframe(1)
            while frame and frame.f_globals.get("__name__", "").startswith(("importlib", "_frozen_importlib")):
                frame = frame.f_back
            if frame and frame.f_globals.get("__name__", "").partition(".")[0] == "pandera":
                raise ModuleNotFoundError(f"No module named '{name}'", name=name)


def as_own_process() -> None:
    """Make the settings that only a process of our own may make."""
    gc.disable()  # a run is short, and collecting while Polars and pandera are imported costs a tenth of it
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # charts import NumPy, whose threads would only spin
    # With its default of four arenas to a core, Polars' allocator asks for new memory while other arenas hold free one.
    os.environ.setdefault("_RJEM_MALLOC_CONF", f"narenas:{max(1, (os.cpu_count() or 1) // 2)}")
    sys.meta_path.insert(0, _WithoutExtras())


def leave(code: int) -> NoReturn:
    """End the process without taking its modules and frames apart one by one."""
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(Exception):  # a failure to write has been reported already
            stream.flush()
    os._exit(code)


@contextlib.contextmanager
def meanwhile(prepare: Callable[[], object]) -> Iterator[None]:
    """Import modules and fill caches on a spare core, while Polars works. What fails is left to its first use."""

    def quietly() -> None:
        with contextlib.suppress(Exception):
            prepare()

    thread, interval = threading.Thread(target=quietly, daemon=True), sys.getswitchinterval()
    if has_spare_core():
        sys.setswitchinterval(_SWITCH_SECONDS)
        with contextlib.suppress(RuntimeError):
            thread.start()
    try:
        yield
    finally:
        if thread.is_alive():
            thread.join()
        sys.setswitchinterval(interval)


def has_spare_core() -> bool:
    """Whether this is a process of our own, on a machine where a second one would run beside it."""
    return any(isinstance(finder, _WithoutExtras) for finder in sys.meta_path) and (os.cpu_count() or 1) > 1
