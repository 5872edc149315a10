from scheduler import sample_case
from scheduler.files.samples import sample_keys


def test_the_papers_cases_keep_their_numbers_and_say_what_sets_them_apart():
    names = [sample_case(f"case_{number:02}").name.split(": ") for number in range(1, 26)]
    assert [number for number, _ in names] == [f"Paper {number}" for number in range(1, 26)]
    assert len({title for _, title in names}) == 25


def test_one_sample_has_what_a_real_plant_has():
    case = sample_case("lube_plant")
    assert "lube_plant" in sample_keys()
    assert case.start_date
    assert case.shutdowns
    assert all(unit.changeover_cost for unit in case.units)
    assert all(tank.heel for stream in case.streams for tank in stream.tanks)
    assert not case.notices()
