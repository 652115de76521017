"""The schemes know the equation only through physics/description.h."""

import re

import pytest

from conftest import ROOT

# Indicators and split terms are models of the fluid, as problems and sources are.
FILES = sorted(file for top in ("include/wform", "source")
               for folder in ("schemes", "adaptivity", "time")
               for file in (ROOT / top / folder).rglob("*.*")
               if file.parent.name != "indicators" and file.stem != "split_terms")

LEAKS = {
    "a component by its number": r"component\([1-9]\)|State<\w+>( \w+)?\{\{",
    "a component of the state": r"\.(momentum|energy|four_velocity)\(\)",
    "a primitive": r"\.(density|pressure|velocity|inverse_lorentz_squared|signal_speed_squared)\b",
    "a conversion by the gas": r"gas(\.|->)(recover|complete|from_variables)\(",
}


@pytest.mark.parametrize("leak", LEAKS)
def test_no_scheme_names(leak):
    assert len(FILES) > 100
    found = [f"{file.relative_to(ROOT)}: {line.strip()}" for file in FILES
             for line in file.read_text().splitlines() if re.search(LEAKS[leak], line)]
    assert found == []


def test_two_headers_alone_name_the_folder_of_the_fluid():
    naming = {file.relative_to(ROOT / top).as_posix() for top in ("include/wform", "source")
              for file in (ROOT / top).rglob("*.*")
              if file.parent.name != "hydro" and "physics/hydro/" in file.read_text()}
    assert naming == {"physics/description.h", "physics/state.h"}
