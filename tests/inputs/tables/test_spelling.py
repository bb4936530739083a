import pytest

from nbflow.inputs.tables import spelling

BLURRED = {
    "main st": "mainst",
    "main - st": "mainst",
    "o'neil": "oneil",
    "café": "cafe",
    "a+b": "a+b",
    "a-": "a-",
    "007": "7",
    "0": "0",
    "100": "100",
    "1.05": "1.05",
    "1,000": "1000",
    "1,25": "1,25",
    "1 2": "1 2",
    "+5": "5",
    "'5": "5",
    "-5": "-5",
}


@pytest.mark.parametrize("compiled_from", [0, 10**9])
def test_blurring_drops_what_may_be_a_slip_and_nothing_else(monkeypatch, compiled_from):
    monkeypatch.setattr(spelling, "COMPILED_FROM", compiled_from)
    text, keys = spelling.blur("\0".join(BLURRED))
    assert text.decode().split("\0")[:-1] == list(BLURRED.values())
    assert len(set(zip(keys, BLURRED.values(), strict=True))) == len(set(BLURRED.values()))
    assert len(set(keys)) == len(set(BLURRED.values()))
