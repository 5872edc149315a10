"""The exported model, read and solved by HiGHS."""

from dataclasses import replace
from functools import partial

import highspy
import pytest

from scheduler import Schedule, sample_case, simulate
from scheduler.solvers.milp.export import model_text
from tests.plants import Exhaustive, random_case, site_case, tiny
from tests.solvers.milp.temptations import TEMPTATIONS

pytestmark = pytest.mark.parametrize("form", ["mps", "lp"])


def highs(case, form, folder):
    """(cost, schedule), or None if HiGHS proves that there is none."""
    path = folder / f"model.{form}"
    path.write_text(model_text(case, form), encoding="ascii")
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = dict(zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True))
    days, units = range(1, case.horizon + 1), list(enumerate(case.unit_names, 1))

    def stream(word, j, day):
        names = enumerate(case.stream_names, 1)
        return next((name for i, name in names if values.get(f"{word}_u{j}_s{i}_d{day}", 0) > 0.5), None)

    runs = {unit: [stream("run", j, day) for day in days] for j, unit in units}
    slow = {unit: [day for day in days if stream("slow", j, day)] for j, unit in units}
    return solver.getInfo().objective_function_value, Schedule(runs, slow)


@pytest.mark.parametrize("make", [random_case, partial(site_case, streams=(1, 2), days=(3, 4))], ids=["1", "2"])
def test_highs_finds_the_optimum_of_exhaustive_search(form, make, tmp_path):
    solved = 0
    for seed in range(200, 225):
        case = make(seed)
        best, found = Exhaustive(case).optimum(), highs(case, form, tmp_path)
        assert (best is None) == (found is None), seed
        if found:
            plan = simulate(case, found[1])
            assert plan.valid, seed
            assert found[0] == pytest.approx(best, abs=0.01) == plan.cost.total, seed
            solved += 1
    assert 12 < solved < 25


def test_it_neither_spills_early_nor_holds_product_back(form, tmp_path):
    for name, (case, optimum) in TEMPTATIONS.items():
        assert highs(case, form, tmp_path)[0] == pytest.approx(optimum, abs=0.01), name


def test_a_month_of_the_papers_plant(form, tmp_path):
    assert highs(sample_case("case_12"), form, tmp_path)[0] == pytest.approx(1645.52, abs=0.01)


def test_a_case_with_no_cost_at_all(form, tmp_path):
    case = tiny(upliftments=[], units=[{"name": "U", "feed_rate": 0, "yield_percent": 0}])
    case = replace(case, streams=[replace(stream, spill_penalty=0) for stream in case.streams])
    assert highs(case, form, tmp_path)[0] == 0


def test_names_reach_only_comments(form, tmp_path):
    unit = tiny().to_dict()["units"][0] | {"name": "常减压 End =1+1 \\ é"}
    case = tiny(format=2, name="润" * 200, units=[unit], quantity_unit="m³")
    assert highs(case, form, tmp_path)[0] == pytest.approx(Exhaustive(tiny()).optimum(), abs=0.01)
    assert 'Quantities are in "m\\u00b3"' in model_text(case, form)
    assert max(map(len, model_text(case, form).splitlines())) <= 255
