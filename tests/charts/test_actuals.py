from scheduler.analysis.drift import Reading
from scheduler.charts.actuals import actuals_scene
from tests.ui.cases import eight_days


def test_dips_are_drawn_by_date_against_the_issued_plan_and_a_tank_may_have_none():
    feed = [(1, Reading("A", 0, 800, 800, 800, 780)), (3, Reading("A", 0, 380, 380, 400, 350))]
    readings = {(0, 0): feed, (0, 1): [(3, Reading("A", 1, 200, 200, None, None))], (1, 0): feed}
    scene = actuals_scene(eight_days(start_date="2027-03-04"), "A", readings, 3)
    [dips] = [layer.marks for layer in scene.layers if layer.role == "dip"]
    assert [(mark.x, mark.hover) for mark in dips] == [(1, "Dip, 2 Mar: 780 t (−20)"), (3, "Dip, 4 Mar: 350 t (−50)")]
    assert dips[0].y < dips[1].y
    [labels] = [layer.marks for layer in scene.layers if layer.role == "difference"]
    # The plan's line falls past the first dip, and ends above the second.
    assert [(label.label, label.y < dip.y) for label, dip in zip(labels, dips, strict=True)] == [
        ("−20", True),
        ("−50", False),
    ]
    assert [heading.text for heading in scene.headings] == ["Feed, t", "Finished, t"]
