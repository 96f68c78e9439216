"""The survey on the command line, and the flag for the owner's page."""

from pathlib import Path

import pytest

BUILT = (Path(__file__).parents[2] / "fixtures" / "as_built" / "design.toml").read_text("utf-8")


def test_it_says_how_it_differs_and_what_to_add(run, folder):
    done = run("survey house.toml --plot survey.svg", BUILT)
    assert (done.status, "does NOT agree" in done.out) == (1, True)
    assert (folder / "survey.svg").stat().st_size > 0
    entry = done.out[done.out.index("[[mass]]") : done.out.index("It does NOT")]
    again = run("survey house.toml --json", f"{BUILT}\n{entry}")
    assert (again.status, again.json["agrees"], again.json["reconcile"]) == (0, True, [])
    assert (again.json["mass_t"], again.json["kg_m"]) == pytest.approx((42.9, 1.9), abs=0.02)


def test_parameters_units_and_csv(run):
    design = BUILT.replace("mass = 40.5", 'mass = "= m"') + "\n[parameters]\nm = 40.5\n"
    done = run("survey house.toml --set m=45 --output-units us", design)
    assert "99208" in done.out  # 45 t in pounds
    assert "lb (4.6%) lighter" in done.prose
    assert run("survey house.toml --csv").out.startswith("name,condition,agrees,mass_t,")


def test_a_stray_mark_is_a_warning_in_the_json(run):
    done = run("survey house.toml --json", BUILT.replace("729 mm", "792 mm"))
    assert [it["id"] for it in done.json["warnings"]] == ["mark_disagrees"]


def test_the_flag_leaves_the_owners_page_out_and_the_survey_in(run, folder):
    assert run("check house.toml --report r.html --no-owner-page", BUILT).status == 1
    text = (folder / "r.html").read_text("utf-8")
    assert ("For the owner" in text, "Survey as built" in text) == (False, True)
    assert run("check house.toml --no-owner-page").status == 2
