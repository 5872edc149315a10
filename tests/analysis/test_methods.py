"""One case solved by several methods."""

from scheduler import MethodError, sample_case, solve
from scheduler.analysis.methods import try_methods
from scheduler.charts.convergence import convergence_figure
from scheduler.solvers import api
from scheduler.solvers.milp import cpsat


def test_a_method_that_cannot_run_leaves_the_others_to(monkeypatch):
    monkeypatch.setattr(api, "_ready", {})
    monkeypatch.setattr(cpsat, "import_module", lambda name: __import__("not_installed"))
    outcomes = dict(try_methods(sample_case("case_12"), ["milp", "published"], time_limit=600))
    assert isinstance(outcomes["milp"], MethodError)
    assert outcomes["published"].status == "optimal"


def test_cost_and_bound_meet_at_the_proof():
    result = solve(sample_case("case_03"), method="published", time_limit=600)
    cost, bound = convergence_figure({"Published": result}).data
    assert cost.y[0] > cost.y[-1] == bound.y[-1] == result.cost.total
    assert list(bound.y) == sorted(bound.y)
    assert min(cost.x) > 0
