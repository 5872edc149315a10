"""Cases, with their optima, that would cost less if feed could be spilt early or product held back."""

from scheduler import Agreed, Case, Stream, Tank, Target, Unit, Upliftment


def _case(told, *upliftments, arrival_rate=0, late_penalty=0, targets=()):
    """The unit moves 100 t a day, and a change to what it was `told` costs 150. A tonne spilt or short costs 1."""
    stream = Stream("A", arrival_rate, 1, 1, [Tank(500, 300), Tank(500, 0)], late_penalty=late_penalty)
    agreed = Agreed(150, {"U": [None if mark == "." else mark for mark in told]})
    return Case(4, [stream], [Unit("U", 100, 100, idle_cost=0)], upliftments, targets=targets, agreed=agreed)


TEMPTATIONS = {
    "a feed tank's max": (_case("....", arrival_rate=100, targets=[Target("A", 0, 9, max=400)]), 450),
    "a finished tank's min": (_case("A...", Upliftment(2, "A", 100), targets=[Target("A", 1, 9, min=100)]), 150),
    "a later one is dear to delay": (
        _case("A...", Upliftment(2, "A", 100), Upliftment(3, "A", 100, until=4), late_penalty=9),
        150,
    ),
    "an earlier one could wait": (_case("A.A.", Upliftment(2, "A", 100, until=4), Upliftment(2, "A", 100)), 100),
}
