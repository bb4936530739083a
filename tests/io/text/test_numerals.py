"""Numbers against Python's own, and the marks that people write in them."""

import math
import random
from fractions import Fraction

import pytest

import nbflow

pytestmark = pytest.mark.usefixtures("either_path")


@pytest.fixture
def capacities(save):
    def read(*cells, delimiter="\t", **options):
        rows = [("u", "v", "cap"), *(("a", "b", cell) for cell in cells)]
        name = save("a.csv", "".join(delimiter.join(row) + "\n" for row in rows))
        return nbflow.read(name, **options).network.capacity

    return read


def spelling(rng):
    def digits():
        return "".join(rng.choices("0000123456789", k=rng.choice([1, 1, 2, 5, 9, 16, 18, 19, 25])))

    text = rng.choice(["", "+"]) + rng.choice(["{}", "{}.", ".{}", "{}.{}", "{}.{}"])
    if rng.random() < 0.5:
        text += rng.choice("eE") + rng.choice(["", "+", "-", "-0"]) + str(rng.randrange(40))
    return text.format(digits(), digits())


def test_floats_are_rounded_correctly(capacities):
    rng = random.Random(0)
    cells = [spelling(rng) for _ in range(1500)] + [repr(rng.random()) for _ in range(200)]
    cells += ["5e-324", "1.7976931348623157e308", "9007199254740993.5", "1e-999", "0e999"]
    assert capacities(*cells).tolist() == [float(cell) for cell in cells]
    commas = [cell.replace(".", ",") for cell in cells]
    assert capacities(*commas, decimal=",").tolist() == [float(cell) for cell in cells]


def test_whole_numbers_are_exact_however_spelled(capacities):
    rng = random.Random(1)
    cells = [spelling(rng) for _ in range(3000)]
    cells = [c for c in cells if Fraction(c).denominator == 1 and Fraction(c) < 2**60]
    cells += [
        "9007199254740993",
        "9007199254740993.0",
        "9.007199254740993e15",
        str(2**63 - 2),
        "-0",
    ]
    read = capacities(*cells)
    assert read.dtype.kind == "i" and read.tolist() == [int(Fraction(cell)) for cell in cells]


def test_infinity_leaves_integers_exact(capacities):
    read = capacities("inf", "Infinity", "+INF", str(nbflow.INF), str(2**53 + 1))
    assert read.tolist() == [nbflow.INF] * 4 + [2**53 + 1]
    assert capacities("inf", "Inf", "INF", "0.5").tolist() == [math.inf] * 3 + [0.5]


def test_a_huge_integer_stays_finite(capacities):
    assert capacities(str(10**30), "inf", "7").tolist() == [nbflow.INF - 1, nbflow.INF, 7]
    read = capacities(str(10**30), "inf", *["7"] * 100, "0.5").tolist()
    assert read == [1e30, math.inf, *[7] * 100, 0.5]


@pytest.mark.parametrize(
    ("cells", "delimiter", "decimal", "values"),
    [
        (["12,5", "3"], ";", None, [12.5, 3]),
        (["12.5", "3"], ";", None, [12.5, 3]),
        (["1,234", "12,5"], ";", None, [1.234, 12.5]),
        (["0,125"], ";", None, [0.125]),
        (['"12,5"'], ",", None, [12.5]),
        (["1.234"], ",", None, [1.234]),
        (['"1,234.5"', '"1,234,567"'], ",", None, [1234.5, 1234567]),
        (["1.234,5", "1.234.567"], ";", None, [1234.5, 1234567]),
        (["1\xa0234,5", "1 000", "2'000"], ";", None, [1234.5, 1000, 2000]),
        (["1.234"], ";", ",", [1234]),
        (["1.234"], ";", ".", [1.234]),
        (["1,234"], ";", ",", [1.234]),
        (["1,234"], ";", ".", [1234]),
    ],
)
def test_decimal_marks(capacities, cells, delimiter, decimal, values):
    assert capacities(*cells, delimiter=delimiter, decimal=decimal).tolist() == values


@pytest.mark.parametrize(
    ("cells", "delimiter", "message"),
    [
        (["3", "1.234"], ";", "line 3: capacity '1.234' may have .*--decimal"),
        (["1,234"], ";", "line 2: capacity '1,234' may have .*--decimal"),
        (["1,234"], "\t", "may have"),
        (["2.5", '"1,234"'], ",", "line 3: .* may have"),
        (["2,5", "1.234"], "\t", "line 3: .* may have"),
        (["2.5", "2,5"], ";", "line 3: capacity '2,5' is not a number with the decimal mark '.'"),
        (["12,5"], ",", "line 2: has 4 cells for 3 columns; a cell that holds ',' needs quotes"),
        (["1", "-1"], ",", "line 3: capacity '-1' is negative"),
        (["-inf"], ",", "is negative"),
        ([str(-(10**30))], ",", "is negative"),
        (["1", ""], ",", "line 3: the capacity is missing"),
    ],
)
def test_doubtful_numbers_are_refused(capacities, cells, delimiter, message):
    with pytest.raises(ValueError, match=message):
        capacities(*cells, delimiter=delimiter)


@pytest.mark.parametrize(
    "cell",
    "nan n/a #DIV/0! 5kg 1_000 0x10 1e 1e+ e5 . - + 1.2.3 --1 1-2 1e999 1e5.5 １２ 50%".split()
    + ["1,23,4", "1 2", "9" * 5000],
    ids=lambda cell: ascii(cell[:9]),
)
def test_what_is_not_a_number(capacities, cell):
    with pytest.raises(ValueError, match="a.csv, line 3: capacity '.{1,40}' is not a number"):
        capacities("1", cell, "2")
