"""Every file in parameter_files/ runs, shortened."""

import re

import pytest

from conftest import ROOT

FILES = sorted((ROOT / "parameter_files").glob("*.prm"))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_example(wform, file):
    text = file.read_text()
    assert re.search(r"^# Cost: .*\d", text, re.MULTILINE)
    end_time = float(re.search(r"set End time *= *(\S+)", text).group(1))
    result = wform(file, {"End time": end_time / 100, "Output/Point table": "false",
                          "Study/Sweep": "none"})
    result.assert_admissible()
    assert result.mass_defect() < 1e-12
