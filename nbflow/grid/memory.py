"""Refusing a grid that does not fit, before the system kills the process for it."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

_SURE_TO_FIT = 2**26  # bytes; asking the system would take longer than a small solve
_ROOT = Path("/")

# Per version of control groups: the mount, the limit, the use, and the parts of it that are cache.
_GROUP_FILES = {
    2: ("sys/fs/cgroup", "memory.max", "memory.current", ("inactive_file", "active_file")),
    1: (
        "sys/fs/cgroup/memory",
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_inactive_file", "total_active_file"),
    ),
}


def _lines(path: Path) -> list[str]:
    try:
        return path.read_text(errors="replace").splitlines()
    except OSError:
        return []


def _number(path: Path) -> int | None:
    words = "".join(_lines(path)).strip()
    return int(words) if words.isdigit() else None


def _table(path: Path) -> dict[str, int]:
    rows = (line.replace(":", " ").split() for line in _lines(path))
    return {row[0]: int(row[1]) for row in rows if len(row) > 1 and row[1].isdigit()}


def _left_in_machine() -> Iterator[int]:
    if "MemAvailable" in (info := _table(_ROOT / "proc/meminfo")):
        yield 1024 * (info["MemAvailable"] + info.get("SwapFree", 0))
    elif "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ()):
        if (pages := os.sysconf("SC_PHYS_PAGES")) > 0:
            yield pages * os.sysconf("SC_PAGE_SIZE")


def _left_in_groups() -> Iterator[int]:
    """What each control group of this process, and each one above it, still allows."""
    for line in _lines(_ROOT / "proc/self/cgroup"):
        controllers, _, name = line.partition(":")[2].partition(":")
        if controllers and "memory" not in controllers.split(","):
            continue
        mount, limit_file, use_file, cached = _GROUP_FILES[1 if controllers else 2]
        group = Path(name.lstrip("/"))
        for folder in (_ROOT / mount / part for part in (group, *group.parents)):
            if (limit := _number(folder / limit_file)) is not None:
                stat = _table(folder / "memory.stat")
                used = (_number(folder / use_file) or 0) - sum(stat.get(key, 0) for key in cached)
                yield limit - max(used, 0)


def _left_in_address_space() -> Iterator[int]:
    """What ``ulimit -v`` still allows."""
    for line in _lines(_ROOT / "proc/self/limits"):
        if line.startswith("Max address space") and (limit := line.split()[3]).isdigit():
            yield int(limit) - 1024 * _table(_ROOT / "proc/self/status").get("VmSize", 0)


def memory_at_hand() -> int | None:
    """The bytes that this process can still take, or None if the system does not say."""
    left = [*_left_in_machine(), *_left_in_groups(), *_left_in_address_space()]
    return max(min(left), 0) if left else None


def _size_text(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 10**9 else f"{size / 1e6:.0f} MB"


def check_memory(shape: tuple[int, ...], bytes_per_cell: float, advice: str = "") -> None:
    """Raise MemoryError if a grid of this shape needs more than is at hand."""
    needed = math.ceil(math.prod(shape) * bytes_per_cell)
    if needed > _SURE_TO_FIT and (left := memory_at_hand()) is not None and needed > left:
        cells = " x ".join(f"{length:,}" for length in shape)
        raise MemoryError(
            f"a grid of {cells} cells needs about {_size_text(needed)} of memory, "
            f"but {_size_text(left)} is at hand" + (f"; {advice}" if advice else "")
        )
