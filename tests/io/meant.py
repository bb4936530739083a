"""Solve a file as `nbflow solve` would, and hear what is said about it."""

import argparse
import shlex
import warnings

import nbflow
from nbflow.cli import question


def solved(arguments):
    """The value, and the warnings."""
    parser = argparse.ArgumentParser()
    question.add_question_arguments(parser)
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        file = question.read_question(parser.parse_args(shlex.split(arguments)))
    value = nbflow.min_cut(file.network, **question.question_keywords(file)).value
    return value, [str(warning.message) for warning in heard]


def check(arguments, expected):
    """`expected` is a value, given in silence; a value and the words of its one warning; or the
    words of a refusal."""
    value, *words = expected if isinstance(expected, tuple) else (expected,)
    if isinstance(value, str):
        try:
            found = solved(arguments)
        except ValueError as error:
            assert [word for word in (value, *words) if word not in str(error)] == [], error
        else:
            raise AssertionError(f"not refused: {found}")
        return
    found, said = solved(arguments)
    assert (found, len(said)) == (value, bool(words)), said
    assert [word for word in words if word not in said[0]] == [], said
