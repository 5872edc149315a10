"""Words that let a sheet load without a question, and words that force one. Every pattern is for folded text.

A column, a status, a unit or a section that is not known here is asked about, so a gap in those lists costs a question
and never a figure. Only free text is harmless by default, and is searched for `withdrawn` words.
"""

import re


def _any(words: str) -> re.Pattern[str]:
    """Whole words, with commas between them."""
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(word.strip() for word in words.split(','))})(?![^\W\d_])")


def _phrase(heads: str, others: str) -> str:
    """One of the heads, with any of the other words before and after it."""
    head, other = ("|".join(word.strip() for word in words.split(",")) for words in (heads, f"{heads}, {others}"))
    return rf"(?:(?:{other})[ ._/-]*){{0,3}}(?:{head})(?:[ ._/-]*(?:{other})){{0,3}}[.:]?"


_AMOUNT = (
    "qty, quantity, quantities, tonnes, tons, tonnage, weight, wt, mass, volume, vol, menge, gewicht, masse, "
    "quantit[éeàa], poids, cantidad, peso, quantidade, hoeveelheid, количество, масса, 数量, 重量"
)
_LIFTING = (
    r"lift(?:ing)?, upliftment, load(?:ing)?, ship(?:ping|ment)?, d[ie]spatch, deliv(?:ery)?, due, plan(?:ned)?, "
    "scheduled, nominated, requested, required, to, confirmed, cargo, of, de, liefer, lade, versand, "
    "livraison, chargement, entrega, carga"
)
QUANTITY = _phrase(_AMOUNT, f"{_LIFTING}, order(?:ed)?, open, net, netto, sum, sales, parcel, auftrags, bestell")
STOCK = _phrase(
    f"{_AMOUNT}, stocks?, inventory, unrestricted, bestand, existencias?, estoque, "
    "giacenza, voorraad, остаток, 在庫, 库存",
    "opening, closing, initial, current, actual, physical, measured, net, on hand, sum, of, lager, tank",
)
DATE = _phrase("dates?, datum, termin, fecha, data, дата, 日付, 日期, eta, etd", f"{_LIFTING}, time")
DAY = "tag|jour|d[ií]a|giorno|dag|день|日"
STREAM = _phrase(
    "streams?, products?, grades?, materials?, produkt, produit, producto, produto, prodotto, sorte, "
    "продукт, 製品, 产品",
    "name, code, no, number, id, description, desc, text",
)
TANK_NUMBER = _phrase("tanks?, bac, tanque, serbatoio, резервуар", "no, nr, number, id, name, tag, code, storage")
PIVOT_CORNER = re.compile("row labels|zeilenbeschriftungen|étiquettes de lignes|etiquetas de fila|行ラベル|行标签")

# What a column's heading says that it holds.
AMOUNTS = _any(
    f"{_AMOUNT}, stocks?, inventory, open, delivered, lifted, loaded, shipped, remaining, outstanding, balance, net, "
    "gross, actual, revised, confirmed, corrected, adjust(?:ed|ment), size, available, usable, pumpable, above"
)
DAYS = _any("days?, dates?")
CURRENCY = re.compile(r"[$€£¥₹]|\b[km]?(?:usd|eur|gbp|jpy|inr|cny|chf|sgd|aed|brl|cad|aud|euros?|dollars?)\b")
MONEY = _any("price, cost, value, revenue, freight, margin, invoiced?, demurrage, preis, wert, betrag, prix, precio")
REFERENCE = _any(
    r"no, nr, num, number, id, ref, reference, code, index, row, line, item, pos, position, po, so, doc, document, "
    r"batch, lot, week, wk, kw, year, \w*nummer, n°, nro, numéro, número, #, unnamed"
)
PROPERTY = _any(
    r"density, dens, dichte, densit[éy], densidad, gravity, api, sg, temp\w*, viscosity, visc, sulfur, sulphur, "
    "flash, pour, colou?r, water, capacity, ullage, heel, tolerance, time, priority, vcf, pressure, height, fill"
)
BOOKKEEPING = _any(
    r"order(?:ed)?, created?, creation, enter(?:ed)?, entry, booked, booking, print(?:ed)?, updated?, modified, "
    r"changed on, last changed?, invoice, payment, document, doc, contract, report, export(?:ed)?, bestell\w*, "
    r"auftrags\w*, beleg\w*, erstellt, commande, pedido"
)
REMARKS = _any(r"notes?, comments?, remarks?, memo, text, info, bemerkung\w*, kommentar, remarques?, observa\w+, 備考")
DESCRIPTION = _any(
    "customer, client, buyer, consignee, counterparty, sold.to, ship.to, supplier, carrier, haulier, agent, company, "
    "vessel, ship, barge, truck, cargo, parcel, port, destination, country, region, market, berth, jetty, terminal, "
    "location, site, plant, depot, mode, transport, via, incoterms?, terms, contract, order, owner, planner, contact, "
    "operator, inspector, surveyor, by, name, description, desc, weekday, shift, tank, from, to, source, "
    "currency, party, rep, trader, person, user, org, business, kunde, schiff, hafen, werk, bezeichnung, "
    "navire, cliente, buque, destino, klant, 顧客, 客户"
)
VARIANT = _any("version, revision, rev, scenario")
MOVEMENT = _any(r"lift\w*, load\w*, ship\w*, d[ie]spatch, deliv\w*, due, eta, etd, pickup, required, requested")
STATUS = _any(r"\w*status, state, stat, flag, zustand, statut, [ée]tat, estado, stato, situa\w+, статус, 状態, 状态")
UNIT_OF_MEASURE = _any(r"units?, uo?m, u/m, u\.m, measure, \w*einheit, unité, unidade?, unità, eenheid, ед, 単位, 单位")
MONTH = re.compile("month|mon|mth|monat|mois|mes|mês|mese|maand|месяц|月")

# What a cell says about its row.
_LIVE = (
    "firm, open, confirmed, planned, scheduled, nominated, released, active, live, approved, accepted, booked, fixed, "
    "ok, valid, included?, not cancell?ed, in service, available, on.?spec, unrestricted, offen, bestätigt, geplant, "
    "fest, freigegeben, confirmée?, ouverte?, ferme, confirmad[oa], abiert[oa], confermat[oa], bevestigd, 確定"
)
LIVE = _any(_LIVE)
UNSURE = _any("tentative, provisional, unconfirmed, pending, draft, option(?:al)?, tbc, closed, blocked, inactive")
_WITHDRAWN = re.compile(
    r"(?<!not )(?<!non-)(?<!excluding )(?<!without )(?:cancel|\bca?n[cx]\b|\bcxl|"
    r"\bvoid|reject|\bdelet|withdr[ae]w|postpon|\bdefer|supersed|obsolete|"
    r"duplicate|on hold|suspend|called off|scrapped|scratched|\blapsed|expired|no.show|abort|"
    r"declined|dropped|\bignore|"
    r"do not (?:use|count|load|ship|lift)|"
    r"not (?:going|coming|required|needed)|no longer|moved to|reschedul|replaced by|already|out of service|off.?spec|"
    r"quarantin|storn|gestrichen|abgesagt|abgelehnt|gelöscht|verschoben|entfällt|an+ul+[aeéo]|supprim|reporté|refus|"
    r"rechaz|vervall|отмен|аннул|取消|キャンセル|中止|취소|iptal|zrušen|\b(?:count|average) of\b)"
)
_DONE = re.compile(r"(?:lifted|delivered|shipped|loaded|sailed|completed?|done|closed|lost|geliefert|livré)\b")
_DENIAL = re.compile(r"\b(?:not(?! cancel)|nicht|kein\w*|pas|não|non|niet|nie|не)\b|n['’]t\b")
SECTION_FILLER = _any(
    f"{_LIVE}, liftings?, upliftments?, orders?, cargo(?:es)?, stocks?, tanks?, streams?, products?, grades?, "
    "week, wk, kw, month, for, of, in, this, next, and, to, w/c, exports?, domestic"
)
ROOM = _any("ullages?, capacity, capacities, free space, heels?")
PAGE = re.compile(r"\b(?:page|seite|página|continued)\b")


def withdrawn(text: str) -> bool:
    """Whether text says that something has been called off."""
    return bool(_WITHDRAWN.search(text))


def is_over(text: str) -> bool:
    """Whether text says that something has been called off, or has already happened."""
    return withdrawn(text) or bool(_DONE.match(text))


def casts_doubt(remark: str) -> bool:
    """Whether a remark on one row says that it is over, or denies anything at all."""
    return is_over(remark) or bool(_DENIAL.search(remark))


def is_clerical(heading: str) -> bool:
    """Whether a date is that of the paperwork, and not of the cargo."""
    return bool(BOOKKEEPING.search(heading)) and not MOVEMENT.search(heading)
