import pytest

from nbflow.inputs.tables import spelling
from nbflow.io.text import source


@pytest.fixture(params=["interpreted", "compiled"])
def either_path(request, monkeypatch):
    """Run a test as a small file is read, and again as a large one is: compiled, in blocks."""
    if request.param == "compiled":
        monkeypatch.setattr(source, "SMALL", 0)
        monkeypatch.setattr(spelling, "COMPILED_FROM", 0)
        monkeypatch.setattr(source, "BLOCK", 256)


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Write a file into the working folder, which is empty, and return its name."""
    monkeypatch.chdir(tmp_path)

    def save(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return save
