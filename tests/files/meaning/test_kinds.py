"""Each kind of planner's sheet, in several wordings: it gives the right figures, at once or after its questions."""

from dataclasses import replace
from datetime import date, time

import pytest
from openpyxl.comments import Comment
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from scheduler import LastRun
from tests.files.books import book, faults, load, march, named, opened, questions, saved

DUE = [(6, "IO", 4000), (15, "DAO", 1400), (15, "HO", 3100), (28, "IO", 5500)]
ROWS = [(6, "IO", 4000), (15, "HO", 3100), (15, "DAO", 1400), (28, "IO", 5500)]
DIPS = [("IO", 0, 6500), ("IO", 1, 3100), ("HO", 0, 8800), ("HO", 1, 4900)]


def due(imported):
    return sorted((row.day, row.stream, row.quantity) for row in imported.case.upliftments)


def dips(imported):
    streams = imported.case.streams
    given = (path for path in imported.cells if path[0] == "streams")
    return [(streams[i].name, level, streams[i].tanks[level].stock) for _, i, _, level, _ in given]


def lines(heading, row="{d};{s};{q}", *more, each=None):
    """The four upliftments under a heading. `each` gives one more value for each of them, as {x}."""
    values = zip(ROWS, each or [""] * 4, strict=True)
    body = [
        row.format(d=d, date=f"2027-03-{d:02}", s=s, q=q, kt=q / 1000, twice=2 * q, n=4500012 + 7 * i * i, x=x)
        for i, ((d, s, q), x) in enumerate(values)
    ]
    return "\n".join([heading, *body, *more])


def stock_lines(heading, row, *more):
    return "\n".join(
        [heading, *(row.format(s=s, k=k, q=q, twice=2 * q, i=i) for i, (s, k, q) in enumerate(DIPS)), *more]
    )


def sheet_with(change, *more, headings=("Day", "Stream", "Quantity"), rows=ROWS):
    sheet = opened(book(Plan=[headings, *rows, *more])).active
    change(sheet)
    return saved(sheet.parent)


PLAIN = "Day;Stream;Quantity"
UNASKED = {
    "order system's headings": lines("Item;Ship Date;Ordered Qty", "{s};{date};{q}"),
    "German headings": lines("Liefertermin;Artikel;Menge;ME", "{date};{s};{q};TO"),
    "French headings": lines("Date de chargement;Produit;Quantité (t);Client", "{date};{s};{q};{x}", each="ABAB"),
    "Spanish headings": lines("Fecha de carga;Producto;Cantidad (toneladas)", "{date};{s};{q}"),
    "database headings": lines("ORDER_ID;LOAD_DATE;PRODUCT_NAME;NET_WEIGHT_MT", "{n};{date};{s};{q}"),
    "code and name": lines("Day;Material;Description;Qty", "{d};{n};{s};{q}"),
    "harmless extras": lines(
        "Order no;Order date;Delivery date;Customer;Product;Qty (MT);Price;Value;Incoterm;Density;Berth;Remarks",
        "{n};2027-02-11;{date};{x};{s};{q};910;{twice};{x};0.87;2;call the agent",
        each=["FOB", "CIF", "FOB", "FOB"],
    ),
    "names under an unknown heading": lines(f"{PLAIN};Laiva", "{d};{s};{q};{x}", each=["Ada", "Bo", "Cy", "Di"]),
    "numbers under an unknown heading": lines(f"{PLAIN};Tilaus", "{d};{s};{q};{n}"),
    "small figures": lines(f"{PLAIN};Hoses", "{d};{s};{q};{x}", each="2132"),
    "live statuses": lines(f"{PLAIN};Status", "{d};{s};{q};{x}", each=["Firm", "Confirmed", "open", "Bestätigt"]),
    "no row is cancelled": lines(f"{PLAIN};Cancelled?", "{d};{s};{q};No"),
    "money beside tonnes": lines("Day;Stream;Amount (USD);Qty (MT)", "{d};{s};{twice};{q}"),
    "a bare amount beside a weight": lines("Day;Stream;Amount;Net wt", "{d};{s};{q}00;{q}"),
    "money in euros": lines("Day;Stream;Tonnes;Amount €", "{d};{s};{q};{twice}"),
    "volume beside tonnes": lines("Day;Stream;Volume (m³);Weight (t)", "{d};{s};{twice};{q}"),
    "both in the title": lines("Liftings in t and bbl\nDay;Stream;Qty (bbl);Qty (t)", "{d};{s};{twice};{q}"),
    "tonnes in air": lines("Day;Stream;Quantity (MT in air)"),
    "tonnes in vacuum": lines("Day;Stream;Qty [tonnes, vac]"),
    "tonnes in Japanese": lines("Day;Stream;数量（トン）"),
    "the plan's own month": lines(f"Liftings for March 2027\nPrinted 26 Feb 2027 06:00 by planning\n{PLAIN}"),
    "another month over dates": lines("Orders of February 2027\nDate;Stream;Quantity", "{date};{s};{q}"),
    "footer": lines(PLAIN, "{d};{s};{q}", "", "Prepared by:;Planning", "Printed:;01/03/2027 06:00;Page 1 of 1"),
    "footer in German": lines(PLAIN, "{d};{s};{q}", "Erstellt von;Disposition", "Zeilen;4", "Ende"),
    "page break": f"Liftings;;Page 1\n{PLAIN}\n6;IO;4000\n15;HO;3100\n\nLiftings;;Page 2\n"
    f"{PLAIN}\n15;DAO;1400\n28;IO;5500",
    "sections by week": f"{PLAIN}\nWeek 9\n6;IO;4000\nWeek 11\n15;HO;3100\n15;DAO;1400\nFirm orders\n28;IO;5500",
    "subtotals by customer": "Day;Buyer;Stream;Qty\n6;A;IO;4000\n15;A;HO;3100\n;A Total;;7100\n15;B;DAO;1400\n"
    "28;B;IO;5500\n;B Ergebnis;;6900\n;Gesamtergebnis;;14000",
    "total in another language": lines(PLAIN, "{d};{s};{q}", "Razem;;14000"),
    "subtotals with no label": f"{PLAIN}\n6;IO;4000\n15;HO;3100\n;;7100\n15;DAO;1400\n28;IO;5500\n;;6900\n;;14000",
    "stars": ";Day;Stream;Qty\n;6;IO;4000\n;28;IO;5500\n*;;IO;9500\n;15;HO;3100\n;15;DAO;1400\n**;;;14000",
    "blank repeats": "Stream;Day;Qty\nIO;6;4000\n;9;0\n;28;5500\nHO;15;3100\nDAO;15;1400",
    "a row for the label": "Stream;Day;Qty\nIO\n;6;4000\n;28;5500\nHO\n;15;3100\nDAO\n;15;1400",
    "one blank stream": "Stream;Day;Qty\nIO;6;4000\n;28;5500\nIO Total;;9500\nHO;15;3100\nDAO;15;1400",
    "streams as headings of groups": "Day;Qty\nIO\n6;4000\n28;5500\nHO\n15;3100\nProduct: DAO\n15;1400",
    "a pivot in outline": "Row Labels;Sum of Qty\nIO;9500\n6;4000\n28;5500\nHO;3100\n15;3100\nDAO;1400\n15;1400\n"
    "Grand Total;14000",
    "a pivot in outline by day": "Row Labels;Sum of Qty\n6;4000\nIO;4000\n15;4500\nDAO;1400\nHO;3100\n28;5500\nIO;5500",
    "a column of sums": "Day;IO;HO;DAO;All\n6;4000;;;4000\n15;;3100;1400;4500\n28;5500;;;5500",
    "a running sum": lines(f"{PLAIN};So far", "{d};{s};{q};{x}", each=["4000", "7100", "8500", "14000"]),
    "a customer called Total": lines(f"{PLAIN};Buyer", "{d};{s};{q};{x}", each=["Total", "A", "Total Energies", "B"]),
    "headings in Japanese": lines("品目;出荷日;数量", "{s};{date};{q}"),
    "a report's title": lines(f"ACME\nPlant:;1000\nLiftings 2027 (excluding cancelled)\nPrices in USD/bbl\n{PLAIN}"),
    "statistics below": lines(PLAIN, "{d};{s};{q}", "Average;;3500", "Records:;;4"),
    "ditto marks": f"{PLAIN}\n6;IO;4000\n15;HO;3100\n〃;DAO;1400\n28;IO;5500",
    "days across": "Stream;6;15;28;Total\nIO;4000;;5500;9500\nHO;;3100;;3100\nDAO;-;1400;0;1400\n"
    "Total;4000;4500;5500;14000",
    "dates across": "Grade;06-Mar;15-Mar;28-Mar\n;Sat;Mon;Sun\nIO;4000;;5500\nHO;;3100;\nDAO;;1400;",
    "dates across under a blank corner": book(
        S=[
            [None, *(date(2027, 3, d) for d in (6, 15, 28))],
            ["IO", 4000, None, 5500],
            ["HO", 0, 3100],
            ["DAO", 0, 1400],
        ]
    ),
    "pivot": "Summe von Menge;Spaltenbeschriftungen\nZeilenbeschriftungen;DAO;HO;IO;Gesamtergebnis\n6;;;4000;4000\n"
    "15;1400;3100;;4500\n28;;;5500;5500\nGesamtergebnis;1400;3100;9500;14000",
    "pivot turned round": "Sum of Qty;Column Labels\nRow Labels;6;15;28;Grand Total\nDAO;;1400;;1400\nHO;;3100;;3100\n"
    "IO;4000;;5500;9500\nGrand Total;4000;4500;5500;14000",
    "nil": "Day;IO;HO;DAO\n6;4000;nil;Nil\n15;NIL;3100;1400\n28;5500;nil;-",
    "headings on two rows": lines("Loading;Product;Planned\ndate;name;quantity (t)", "{date};{s};{q}"),
    "shipping times": lines("Date;Stream;Qty", "{d}/03/2027 {x};{s};{q}", each=["0600 hrs", "1800LT", "6 pm", "06h00"]),
    "weekdays": lines(
        "Date;Stream;Qty", "{x};{s};{q}", each=["2027/3/6(土)", "3月15日", "Mo 15.03.2027", "3月28日（日）"]
    ),
    "a table below": lines(PLAIN, "{d};{s};{q}", "", "Units now", "Unit;Stream;Days run", "FEU;HO;2"),
    "a table above": lines(f"Stream;Level 0;Level 1\nIO;1;2\nHO;3;4\n\n{PLAIN}"),
    "a table beside": lines(
        f"{PLAIN};;Unit;Stream;Days run", "{d};{s};{q};;{x}", each=["FEU;HO;2", "SDU;IO;1", "", ""]
    ),
    "a time of day": sheet_with(lambda s: None, headings=[*PLAIN.split(";"), "At"], rows=[(*r, time(6)) for r in ROWS]),
    "a harmless comment": sheet_with(lambda sheet: setattr(sheet["C2"], "comment", Comment("Checked with sales", ""))),
}


@pytest.mark.parametrize("name", UNASKED)
def test_upliftments_that_need_no_question(name):
    imported = load("upliftments", UNASKED[name])
    assert [row for row in due(imported) if row[2]] == DUE
    assert imported.case.imports is None


def with_status(heading, live, dead):
    return lines(f"{PLAIN};{heading}", f"{{d}};{{s}};{{q}};{live}", f"20;HO;1800;{dead}")


def strike(sheet):
    for cell in sheet[6]:
        cell.font = Font(strike=True)


def strike_by_rule(sheet):
    sheet.conditional_formatting.add("A2:C6", FormulaRule(['$D2="N"'], font=Font(strike=True)))


DEAD = (20, "HO", 1800)
HALF = {f"factor/m3/{name}": "0.5" for name in ("IO", "HO", "DAO")}
ASKED = {
    "cancelled": (
        with_status("Status", "Firm", "Cancelled by customer"),
        {"status/status: cancelled by customer": "skip"},
    ),
    "an unknown status": (with_status("Order status", "Open", "Z4"), {"status/order status: z4": "skip"}),
    "a status in Finnish": (
        with_status("Tila", "Vahvistettu", "Peruttu"),
        {"column/tila": "Status", "status/tila: vahvistettu": "count", "status/tila: peruttu": "skip"},
    ),
    "a status among live words": (with_status("Fixture", "Firm", "Failed"), {"status/fixture: failed": "skip"}),
    "a flag": (with_status("Cancelled?", "FALSE", "TRUE"), {"status/cancelled?: true": "skip"}),
    "a cross": (with_status("Storniert", "", "x"), {"status/storniert: x": "skip"}),
    "a missing tick": (with_status("Confirmed", "Y", ""), {"status/confirmed: (empty)": "skip"}),
    "a flag of digits": (with_status("Aktiv", "1", "0"), {"status/aktiv: 1": "count", "status/aktiv: 0": "skip"}),
    "a reason for rejection": (with_status("Rejection reason", "", "02"), {"status/rejection reason: 02": "skip"}),
    "a remark": (with_status("Remarks", "", "annulé par le client"), {"status/remarks: annulé par le client": "skip"}),
    "a remark that denies": (with_status("Notes", "", "will not lift"), {"status/notes: will not lift": "skip"}),
    "a type of order": (
        with_status("Order type", "SO", "DO"),
        {"column/order type": "Status", "status/order type: so": "count", "status/order type: do": "skip"},
    ),
    "a first section": (
        lines(f"Tentative\n{PLAIN}\n20;HO;1800\nFirm\n{PLAIN}"),
        {"section/tentative": "skip"},
    ),
    "a second table of the kind": (
        lines(PLAIN, "{d};{s};{q}", "Day;Stream;Quantity (m3)", "20;HO;1800"),
        {"section/day stream quantity (m3)": "skip"},
    ),
    "an amount of money": (
        lines("Day;Stream;Amount;Currency;Paino", "{d};{s};{q}00;USD;{q}"),
        {"take/quantity": "paino"},
    ),
    "a blank among units": (
        f"{PLAIN};UoM\n6;IO;4;kt\n15;HO;3.1;\n15;DAO;1400;t\n28;IO;5500;t",
        {"factor/kt": "1000", "factor/of a blank unit/HO": "1000"},
    ),
    "a multiplier": (lines(PLAIN, "{d};{s};{kt}", "Multiply by 1,000"), {"factor/by 1,000": "1000"}),
    "a remark that it has gone": (with_status("Notes", "", "Lifted early"), {"status/notes: lifted early": "skip"}),
    "a section": (
        lines(PLAIN, "{d};{s};{q}", "", "Cancelled this week", PLAIN, "20;HO;1800"),
        {"section/cancelled this week": "skip"},
    ),
    "a section in Polish": (lines(PLAIN, "{d};{s};{q}", "Wstrzymane", "20;HO;1800"), {"section/wstrzymane": "skip"}),
    "an unknown table below": (
        lines(PLAIN, "{d};{s};{q}", "", "Wann;Was;Zugang", "20;HO;1800"),
        {"section/wann was zugang": "skip"},
    ),
    "a note below": (
        lines(PLAIN, "{d};{s};{q}", "The HO cargo may be postponed"),
        {"remark/the ho cargo may be postponed": "ignore"},
    ),
    "hidden": (sheet_with(lambda sheet: setattr(sheet.row_dimensions[6], "hidden", True), DEAD), {"hidden": "skip"}),
    "struck": (sheet_with(strike, DEAD), {"struck": "skip"}),
    "struck by a rule": (
        sheet_with(strike_by_rule, (*DEAD, "N"), headings=[*PLAIN.split(";"), "Live"], rows=[(*r, "Y") for r in ROWS]),
        {"status/live: n": "skip"},
    ),
    "a comment": (
        sheet_with(lambda sheet: setattr(sheet["C6"], "comment", Comment("called off", "")), DEAD),
        {"status/comment: called off": "skip"},
    ),
    "open quantity": (
        lines("Date;Material;Order quantity;Delivered;Open quantity", "{date};{s};{twice};{q};{q}"),
        {"take/quantity": "open quantity"},
    ),
    "a quantity in Dutch": (lines(f"{PLAIN};Nog te laden", "{d};{s};{twice};{q}"), {"take/quantity": "nog te laden"}),
    "amount and weight": (lines("Day;Stream;Amount;Net wt", "{d};{s};{twice};{q}"), {"take/quantity": "net wt"}),
    "a lapsed nomination": (with_status("Remarks", "ok", "Lapsed"), {"status/remarks: lapsed": "skip"}),
    "ship date": (lines("Date;Product;Quantity;Ship date", "2027-03-02;{s};{q};{date}"), {"take/day": "ship date"}),
    "a date in Swedish": (lines("Datum;Product;Qty;Avgång", "2027-03-02;{s};{q};{date}"), {"take/day": "avgång"}),
    "an order's ship date": (
        lines("Date;Product;Qty;Order ship date", "2027-03-02;{s};{q};{date}"),
        {"take/day": "order ship date"},
    ),
    "only an order date": (lines("Order date;Product;Qty", "{date};{s};{q}"), {"take/day": "order date"}),
    "headings in Turkish": (lines("Tarih;Ürün;Miktar", "{date};{s};{q}"), {"take/quantity": "miktar"}),
    "a day's total": (
        "Day;Vessel;IO;HO;DAO\n6;A;4000;;\n15;B;;3100;\n15;C;;;1400\n15;Day total;;3100;1400\n28;D;5500;;",
        {"total/day total": "skip"},
    ),
    "a day's total in Polish": (
        "Day;Vessel;IO;HO;DAO\n6;A;4000;;\n15;B;;3100;\n15;C;;;1400\n15;Razem;;3100;1400\n28;D;5500;;",
        {"total/razem": "skip"},
    ),
    "a stream's total": (
        lines("Day;Stream;Qty;Ship", "{d};{s};{q};A", "28;IO;9500;Subtotal"),
        {"total/subtotal": "skip"},
    ),
    "one blank day": (f"{PLAIN}\n6;IO;4000\n15;HO;3100\n;DAO;1400\n28;IO;5500", {"blank/day": "above"}),
    "no date yet": (lines(PLAIN, "{d};{s};{q}", "TBA;HO;1800"), {"undated/tba": "skip"}),
    "before the start": (lines("Date;Stream;Qty", "{date};{s};{q}", "2027-02-20;HO;1800"), {"past": "skip"}),
    "codes": (
        lines(PLAIN, "{d};{x};{q}", "9;WAX;5", each=["BO-1", "BO-2", "BO-3", "BO-1"]),
        {"stream/bo-1": "IO", "stream/bo-2": "HO", "stream/bo-3": "DAO", "stream/wax": "skip"},
    ),
    "codes across": (
        "Day;IO;BO-2;BO-3\n6;4000;;\n15;;3100;1400\n28;5500;;",
        {"column/bo-2": "Quantity of HO", "column/bo-3": "Quantity of DAO"},
    ),
    "a column of units": (lines("Day;Stream;Order unit;Order quantity", "{d};{s};M3;{twice}"), HALF),
    "units under an unknown heading": (lines(f"{PLAIN};Yks", "{d};{s};{twice};m³"), HALF),
    "one row in drums": (
        f"{PLAIN};Unit\n6;IO;4000;MT\n15;HO;15500;Drums\n15;DAO;1400;MT\n28;IO;5500;t",
        {"factor/drums/HO": "0,2"},
    ),
    "an unknown unit under an unknown heading": (
        lines(f"{PLAIN};Yks", "{d};{s};{twice};tynnyri"),
        {"column/yks": "Unit of measure"} | {key.replace("m3", "tynnyri"): "0.5" for key in HALF},
    ),
    "a unit in a remark": (
        f"{PLAIN};Note\n6;IO;4000;\n15;HO;6200;figure is m3\n15;DAO;1400;\n28;IO;5500;",
        {"factor/m3/HO": "0.5"},
    ),
    "a unit in the title": (lines(f"Lifting programme KT March 2027\n{PLAIN}", "{d};{s};{kt}"), {"factor/kt": "1000"}),
    "thousands in the title": (lines(f"Liftings ('000 t)\n{PLAIN}", "{d};{s};{kt}"), {"factor/'000 t": "1000"}),
    "thousands in German": (
        lines(f"Abholungen in Tsd. Tonnen\n{PLAIN}", "{d};{s};{kt}"),
        {"factor/tsd. tonnen": "1000"},
    ),
    "thousands in Japanese": (lines(f"単位：千トン\n{PLAIN}", "{d};{s};{kt}"), {"factor/千トン": "1000"}),
    "a unit beside a label": (lines(f"Unit:;m3\n\n{PLAIN}", "{d};{s};{twice}"), HALF),
    "an unknown unit in a footer": (
        lines(PLAIN, "{d};{s};{twice}", "Mengen in Fässern"),
        {key.replace("m3", "fässern"): "0.5" for key in HALF},
    ),
    "a title against the heading": (
        lines("All figures in kt\nDay;Stream;Quantity (t)", "{d};{s};{kt}"),
        {"remark/kt in all figures in kt": "yes", "factor/kt": "1000"},
    ),
    "a unit for one section": (
        f"{PLAIN}\n6;IO;4000\n15;HO;3100\nExports (kt)\n15;DAO;1.4\n28;IO;5.5",
        {"factor/kt": "1000"},
    ),
    "a unit in the sheet's name": (
        book(**{"Orders_m3": [PLAIN.split(";"), *((d, s, 2 * q) for d, s, q in ROWS)]}),
        HALF,
    ),
    "a volume beside a density": (
        lines("Day;Stream;Volume;Density", "{d};{s};{twice};0.5"),
        {"remark/no unit": "other"} | {key.replace("m3", "unit"): "0.5" for key in HALF},
    ),
}


def answered(kind, answers):
    return {f"{kind}/{key}": answer for key, answer in answers.items()}


@pytest.mark.parametrize("name", ASKED)
def test_upliftments_that_are_asked_about_once(name):
    content, answers = ASKED[name][0], answered("upliftments", ASKED[name][1])
    assert answers.keys() & set(questions(load, "upliftments", content))
    imported = load("upliftments", content, answers=answers)
    assert due(imported) == DUE
    again = load("upliftments", content, replace(imported.case, upliftments=()))
    assert again.case == imported.case


@pytest.mark.parametrize(
    "content",
    [
        "Liftings for April 2027\nDay;Stream;Qty\n4;IO;5",
        "Programme d'avril\nDay;Stream;Qty\n4;IO;5",
        "Periode 04/2027\nDay;Stream;Qty\n4;IO;5",
        "2027年4月\nDay;Stream;Qty\n4;IO;5",
        "01.04.2027 - 30.04.2027\nDay;Stream;Qty\n4;IO;5",
        "Month;Day;Stream;Qty\n4;4;IO;5",
        "Day;Stream;Qty\nApril\n4;IO;5",
        ";March;;April\nStream;30;31;3;4\nIO;;;;5",
        book(**{"Apr 27": [["Day", "IO"], [4, 5]]}),
    ],
    ids=range(9),
)
def test_days_of_another_month(content):
    [key] = questions(load, "upliftments", content)
    assert key.startswith("upliftments/month/")
    assert due(load("upliftments", content, answers={key: "month"})) == [(35, "IO", 5)]


def test_days_of_the_month_once_the_plan_has_rolled_or_the_month_is_unknown():
    content, case = "March 2027\nDay;Stream;Qty\n9;IO;5", march(start_date=date(2027, 3, 5))
    [key] = questions(load, "upliftments", content, case)
    assert [due(load("upliftments", content, case, answers={key: way}))[0][0] for way in ("month", "plan")] == [5, 9]
    assert "give whole dates" in faults(load, "upliftments", "Nisan 2027\nDay;Stream;Qty\n9;IO;5")[0]
    assert "days of the month" in faults(load, "upliftments", "Stream;30;31;1;2\nIO;1;2;3;4")[0]


def test_what_was_due_before_the_start_can_be_due_at_once():
    content = "Date;Until;Stream;Qty\n2027-02-20;;IO;5\n2027-02-27;2027-03-03;HO;6"
    answers = {"upliftments/past": "skip", "upliftments/past/open laycan": "today"}
    assert questions(load, "upliftments", content) == list(answers)
    [row] = load("upliftments", content, answers=answers).case.upliftments
    assert (row.day, row.until, row.stream) == (1, 3, "HO")


STOCKS = {
    "blank repeats": ("Stream;Level;Stock\nIO;0;6500\n;1;3100\nHO;0;8800\n;1;4900", {}),
    "code and name": ("Product code;Product name;Level 0;Level 1\nB1;IO;6500;3100\nB2;HO;8800;4900", {}),
    "headings on two rows": (stock_lines("Product;Tank;Actual\nname;level;stock (t)", "{s};{k};{q}"), {}),
    "stars": (";Material;Level;Stock\n;IO;0;6500\n;IO;1;3100\n*;IO;;9600\n;HO;0;8800\n;HO;1;4900\n*;HO;;13700", {}),
    "a gauge's extras": (
        stock_lines(
            "Date;Tank;Product;Stage;Dip (mm);Temp;Capacity;Mass (t)", "2027-03-01;T{i};{s};{k};7{i}5;41;9999;{q}"
        ),
        {},
    ),
    "tanks that add up": (
        "Tank no;Grade;Service;Stock\nT1;IO;Feed;6000\nT2;IO;Feed;500\nT3;IO;After FEU;3100\nT4;HO;Feed;8800\n"
        "T5;HO;After FEU;4900",
        {},
    ),
    "tanks under an unknown heading": (
        "Säiliö;Stream;Level;Qty\nS1;IO;0;1625\nS2;IO;0;1625\nS3;IO;0;3250\nS4;IO;1;3100\nS5;HO;0;8800\nS6;HO;1;4900",
        {},
    ),
    "tanks under blank repeats": (
        "Tank;Product;Level;Stock\nT1;IO;0;6000\nT2;;;500\nT3;;1;3100\nT4;HO;0;8800\nT5;;1;4900",
        {},
    ),
    "a title about ullage": (
        "Ullage report\nStream;Level 0;Level 1\nIO;6500;3100\nHO;8800;4900",
        {"remark/ullage report": "ignore"},
    ),
    "an unknown unit in the corner": (
        "Grade (Fass);Level 0;Level 1\nIO;13000;6200\nHO;17600;9800",
        {"factor/fass/IO": "0.5", "factor/fass/HO": "0.5"},
    ),
    "rows that add up": (
        "Stream;Level;Stock\nIO;0;6000\nIO;0;500\nIO;1;3100\nHO;0;8800\nHO;1;4900",
        {"repeat/feed/IO": "add"},
    ),
    "a log of dips": (
        stock_lines("Date;Stream;Level;Stock", "2027-03-01;{s};{k};{q}", "2027-02-28;IO;0;6900"),
        {"repeat/dates": "latest"},
    ),
    "a pivot in outline": ("Row Labels;Sum of Stock\nIO;9600\n0;6500\n1;3100\nHO;13700\n0;8800\n1;4900", {}),
    "dip and mass": (stock_lines("Product;Level;Dip;Mass (t)", "{s};{k};7{i}5;{q}"), {"take/stock": "mass (t)"}),
    "opening and closing": (
        stock_lines("Product;Level;Stock;Closing", "{s};{k};{twice};{q}"),
        {"take/stock": "closing"},
    ),
    "a dated heading": (stock_lines("Product;Level;At 01/03/2027", "{s};{k};{q}"), {"take/stock": "at <date>"}),
    "a unit in the corner": ("Product (kt);Level 0;Level 1\nIO;6.5;3.1\nHO;8.8;4.9", {"factor/kt": "1000"}),
    "a unit in words": (
        stock_lines("Stream;Level;Stock", "{s};{k};{twice}", "", "All volumes are barrels"),
        {"factor/barrels/IO": "0.5", "factor/barrels/HO": "0.5"},
    ),
    "volume and mass in groups": (
        ";Volume (m3);;Mass (t)\nStream;Feed;After FEU;Feed;After FEU\nIO;1;2;6500;3100\nHO;3;4;8800;4900",
        {"column/volume (m3) feed": "Not used", "column/volume (m3) after feu": "Not used"}
        | {"column/mass (t) feed": "Feed", "column/mass (t) after feu": "After FEU"},
    ),
    "tank numbers": (
        "Tank;Product;Stock\n101;IO;6000\n102;IO;500\n103;IO;3100\n201;HO;8800\n202;HO;4900",
        {"tank/101/IO": "Feed", "tank/102/IO": "Feed", "tank/103/IO": "After FEU"}
        | {"tank/201/HO": "Feed", "tank/202/HO": "After FEU"},
    ),
    "tank numbers alone": (
        "Tank;Net weight\nT1;6500\nT2;3100\nT3;8800\nT4;4900\nSlops;70",
        {"tank/t1": "IO: Feed", "tank/t2": "IO: After FEU", "tank/t3": "HO: Feed", "tank/t4": "HO: After FEU"}
        | {"tank/slops": "skip"},
    ),
    "a tank out of service": (
        stock_lines("Tank;Stream;Level;Stock;State", "T{i};{s};{k};{q};In service", "T9;IO;0;300;Cleaning"),
        {"status/state: cleaning": "skip"},
    ),
}


@pytest.mark.parametrize("name", STOCKS)
def test_stocks(name):
    content, answers = STOCKS[name][0], answered("stocks", STOCKS[name][1])
    assert not answers or answers.keys() & set(questions(load, "stocks", content))
    imported = load("stocks", content, answers=answers)
    assert dips(imported) == DIPS
    assert dips(load(None, content, march(imports=imported.case.imports))) == DIPS


@pytest.mark.parametrize("heading", [PLAIN, "Day;Stream;Quantity (t)"])
def test_a_last_row_that_equals_all_the_others_is_asked_about_each_time(heading):
    content = lines(heading, "{d};{s};{q}", "28;IO;14000")
    imported = load("upliftments", content, answers={"upliftments/total/row 6": "skip"})
    assert due(imported) == DUE
    assert questions(load, "upliftments", content, imported.case) == ["upliftments/total/row 6"]


def test_leaving_out_one_month_spares_the_next():
    content = "Date;Stream;Qty\nMarch\n2027-03-04;IO;5\nApril\n2027-04-04;IO;6"
    assert due(load("upliftments", content, answers={"upliftments/section/april": "skip"})) == [(4, "IO", 5)]


def test_a_tank_that_is_listed_twice_is_not_added_to_itself():
    [fault] = faults(load, "stocks", "Tank,Stream,Level,Stock\nT1,IO,0,5\nT1,IO,0,6")
    assert 'both the stock of tank "T1"' in fault
    assert "delete" not in fault.lower()


def test_names_may_be_spaced_otherwise_but_digits_may_not():
    case = named(["SN150", "Bright stock", "1-50"], ["U"])
    assert due(load("upliftments", "day;stream;qty\n1;SN-150;5\n2;Brightstock;6", case)) == [
        (1, "SN150", 5),
        (2, "Bright stock", 6),
    ]
    assert questions(load, "upliftments", "day;stream;qty\n1;150;5", case) == ["upliftments/stream/150"]


def test_last_runs_under_another_table_and_with_codes():
    content = "Stream,Level 0\nIO,6500\n\nUnit,Stream,Days run\nU-100,HO,2"
    imported = load("last runs", content, answers={"last runs/unit/u-100": "FEU"})
    assert imported.case.units[0].last_run == LastRun("HO", 2)


def test_what_is_struck_in_one_column_spares_the_others():
    sheet = opened(book(S=[["Day", "IO", "HO"], [4, 5, 6]])).active
    sheet["B2"].font = Font(strike=True)
    ways = [
        due(load("upliftments", saved(sheet.parent), answers={"upliftments/struck": way})) for way in ("skip", "count")
    ]
    assert ways == [[(4, "HO", 6)], [(4, "HO", 6), (4, "IO", 5)]]


def test_a_hidden_column_a_time_and_a_figure_merged_across_are_not_taken_unasked():
    sheet = opened(book(S=[["Day", "IO", "HO"], [4, 5, 6]])).active
    sheet.column_dimensions["C"].hidden = True
    assert questions(load, "upliftments", saved(sheet.parent)) == ["upliftments/column/ho/HO"]
    sheet = opened(book(S=[["Day", "IO", "HO"], [4, 5], [5, time(6)]])).active
    sheet.merge_cells("B2:C2")
    merged, clock = faults(load, "upliftments", saved(sheet.parent))
    assert ("merged across" in merged, "is a time" in clock) == (True, True)
