"""Compile and cache all that default calls need, so that no later run has to wait."""

import argparse
import time

from nbflow.cli import output
from nbflow.cli.rehearsals import REHEARSALS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"{', '.join(REHEARSALS)}; by default all"
    )


def run(arguments: argparse.Namespace) -> None:
    parts = list(dict.fromkeys(arguments.parts or REHEARSALS))
    for part in parts:
        if part not in REHEARSALS:
            raise ValueError(f"there is no part {part!r}; choose from {', '.join(REHEARSALS)}")
    start = time.perf_counter()
    for number, part in enumerate(parts, 1):
        print(f"[{number}/{len(parts)}] {part:<10}", end="", flush=True)
        begun = time.perf_counter()
        try:
            for _ in REHEARSALS[part]():
                print(".", end="", flush=True)
        except BaseException:
            print()
            raise
        print(f" {time.perf_counter() - begun:.1f} s")
    print(output.seconds({"ready after": time.perf_counter() - start}))
