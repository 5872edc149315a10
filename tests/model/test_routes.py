from scheduler import Case, Stream, Tank, Unit
from scheduler.model.case import routes
from scheduler.model.words import level_headings, tank, tank_name
from tests.model.sites import fork
from tests.plants import site_case


def routed(*paths):
    """A stream for each path. "a bc" is unit a, and then b and c side by side."""
    steps = [[list(step) for step in path.split()] for path in paths]
    streams = [Stream(f"S{i}", 0, 0, 0, [Tank(1, 0)] * (len(s) + 1), route=s) for i, s in enumerate(steps)]
    return Case(1, streams, [Unit(name, 1, 100) for name in sorted(set("".join(paths)) - {" "})])


def test_a_unit_draws_each_stream_from_that_streams_own_level():
    found = routes(fork())
    assert found.steps == {"A": (("First",), ("Left", "Right")), "B": (("Right",),)}
    assert [found.level_before(unit, "B") for unit in fork().unit_names] == [None, None, 0]
    assert (found.level_before("Right", "A"), found.streams_of("Right")) == (1, ("A", "B"))


def test_tanks_after_units_side_by_side_share_a_name():
    case = routed("a c d", "bc d", "b d")
    assert [(stage.name, stage.levels) for stage in routes(case).stages] == [
        ("Feed", {"S0": 0, "S1": 0, "S2": 0}),
        ("After a", {"S0": 1}),
        ("After b or c", {"S0": 2, "S1": 1, "S2": 1}),
        ("Finished", {"S0": 3, "S1": 2, "S2": 2}),
    ]
    assert [tank(case, "S1", level) for level in range(3)] == [
        "the S1 feed tank",
        "the S1 tank after b or c",
        "the finished S1 tank",
    ]


def test_a_stream_that_passes_through_them_in_turn_keeps_its_tanks_apart():
    case = routed("ab c", "a b c")
    assert [tank_name(case, "S1", level) for level in range(4)] == ["Feed", "After a", "After b", "Finished"]
    assert tank_name(case, "S0", 1) == "After a or b"


def test_every_tank_is_in_one_stage_and_stages_follow_each_streams_flow():
    for case in [routed("ac d", "b c d"), *(site_case(seed, streams=(2, 5), units=(3, 8)) for seed in range(150))]:
        assert len(set(level_headings(case))) == len(routes(case).stages), case.name
        for stream in case.streams:
            levels = [stage.levels[stream.name] for stage in routes(case).stages if stream.name in stage.levels]
            assert levels == list(range(len(stream.tanks))), case.name
