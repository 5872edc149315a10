"""The results in Table 6 of the paper, by case number. Its cases are the samples `case_01` to `case_25`."""

from typing import NamedTuple

CITATION = (
    "Sumit Kumar Bose and Subir Bhattacharya, “A heuristic algorithm for scheduling ‘blocked out’ units in continuous "
    "processing industry: preliminary results”, Indian Institute of Management Calcutta"
)


class PaperResult(NamedTuple):
    """Costs are rounded to whole numbers. Times are on a 2.4 GHz Pentium 4."""

    initial_cost: int
    cost: int
    seconds: float
    """To the end of the search, or to the last update if it did not finish."""
    updates: int
    nodes: int | None
    """None if the search did not finish in an hour."""
    nodes_at_last_update: int

    @property
    def finished(self) -> bool:
        return self.nodes is not None


TABLE_6 = {
    1: PaperResult(23_637, 5_204, 479.3, 10, 6_306_816, 5_095_442),
    2: PaperResult(23_637, 2_050, 17.9, 11, 139_304, 19_925),
    3: PaperResult(31_205, 3_746, 0.14, 14, 1_392, 1_380),
    4: PaperResult(33_314, 6_146, 0.2, 13, 826, 814),
    5: PaperResult(30_964, 2_688, 0.2, 11, 1_143, 1_093),
    6: PaperResult(33_261, 19_141, 49.7, 7, 66_905, 18_504),
    7: PaperResult(32_370, 20_408, 560.5, 4, None, 882),
    8: PaperResult(18_162, 0, 0.01, 2, 37, 37),
    9: PaperResult(18_919, 0, 0.01, 1, 31, 31),
    10: PaperResult(0, 0, 0.01, 0, 1, 0),
    11: PaperResult(0, 0, 0.01, 0, 1, 0),
    12: PaperResult(34_632, 5_002, 6.1, 5, 75_882, 146),
    13: PaperResult(53_811, 18_488, 320.5, 10, 2_778_764, 343),
    14: PaperResult(35_500, 22_097, 2551.1, 4, None, 19_687_292),
    15: PaperResult(24_100, 22_097, 593.3, 1, None, 31),
    16: PaperResult(44_430, 18_995, 619.6, 14, None, 223_951),
    17: PaperResult(50_551, 1_420, 12.26, 28, 110_979, 7_844),
    18: PaperResult(23_384, 0, 2.5, 18, 139_714, 139_714),
    19: PaperResult(0, 0, 0.01, 0, 1, 0),
    20: PaperResult(25_297, 11_758, 335.6, 6, None, 951),
    21: PaperResult(70_109, 52_027, 19.34, 8, 462_315, 456_489),
    22: PaperResult(69_864, 39_407, 28.2, 13, 684_973, 167_125),
    23: PaperResult(51_639, 3_784, 4.07, 14, 95_494, 91_218),
    24: PaperResult(71_892, 39_407, 57.2, 19, 1_438_665, 353_513),
    25: PaperResult(71_892, 24_271, 19.4, 12, 433_665, 84_929),
}
