import pytest
from support import ROOT


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, which has the low-pass filter's files."""
    monkeypatch.chdir(tmp_path)
    for name in ("low-pass.yaml", "low-pass-model.yaml"):
        (tmp_path / name).write_bytes((ROOT / "examples" / name).read_bytes())
