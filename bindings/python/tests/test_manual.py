import re
from pathlib import Path

import dask


def test_the_examples_of_the_manual(tmp_path, monkeypatch):
    """They run in order, as one program."""
    project = Path(__file__).parents[3]
    pages = [project / "README.md", project / "docs" / "python.md"]
    manual = "".join(page.read_text(encoding="utf-8") for page in pages)
    examples = re.findall(r"^```python\n(.*?)^```", manual, re.S | re.M)
    assert len(examples) >= 5
    monkeypatch.chdir(tmp_path)
    with dask.config.set(scheduler="threads"):
        exec("\n".join(examples), {})
