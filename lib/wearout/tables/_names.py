"""The usual headers of each column in a table of failures."""

import re

import numpy as np

from .._checks import Floats
from ._sheet import Field
from ._words import keys, known_unit, words

NAMES = {
    "time": keys(
        "time, times, t, age, life, lives, lifetime, lifetimes, ttf, time to failure, "
        "failure time, failure times, duration, hours, hrs, days, weeks, months, years, "
        "minutes, seconds, cycles, km, kilometres, kilometers, miles, mileage, "
        "distance, odometer, runtime, uptime, usage, time to event, survival time, "
        "state end time, cumulative time, exit, zeit, alter, lebensdauer, laufzeit, "
        "betriebsstunden, stunden, temps, durée, durée de vie, heures, tiempo, horas, "
        "tempo, время, наработка, زمان, عمر, طول عمر, ساعت, کارکرد, ساعت کارکرد, "
        "زمان خرابی, 时间, 寿命"
    ),
    "gap": keys(
        "gap, gaps, tbf, time between failures, times between failures, "
        "hours between failures, days between failures, interval, intervals, interarrival, "
        "interarrival time, time since last failure, time since repair, زمان بین خرابی"
    ),
    "event": keys(
        "event, events, status, state, failed, failure, failures, fail, is failed, "
        "has failed, observed, event observed, outcome, result, event type, f/s, "
        "f or s, state f or s, dead, death, broken, number failed, number of failures, "
        "delta, ausfall, ausgefallen, zustand, ereignis, état, statut, panne, "
        "défaillance, estado, evento, falla, fallo, falha, статус, отказ, событие, "
        "وضعیت, خرابی, رویداد, 状态"
    ),
    "censored": keys(
        "censored, censor, cens, censoring, is censored, right censored, suspended, "
        "suspension, suspensions, is suspended, running, still running, survived, in service, "
        "alive, working, number censored, number suspended, zensiert, censuré, censurado, "
        "سانسور, سانسور شده"
    ),
    "left_censored": keys("left censored, is left censored, left cens"),
    "count": keys(
        "count, counts, n, quantity, qty, frequency, freq, number of units, "
        "no of units, n units, number in state, number of items, anzahl, "
        "nombre d'unités, quantité, cantidad, quantidade, количество, تعداد, 数量"
    ),
    "entry": keys(
        "entry, entry age, entry time, age at entry, time at entry, truncation, "
        "left truncation, truncation age, age at start, entered"
    ),
    "after": keys(
        "after, failed after, last inspected, last inspection, previous inspection, "
        "last good, last ok, last working, last seen working, lower, lower bound, left, from, "
        "interval start, time lower"
    ),
    "before": keys(
        "before, failed before, failed by, found failed, upper, upper bound, right, to, "
        "interval end, time upper"
    ),
    "start": keys(
        "start, started, start date, date started, start time, installed, install date, "
        "installation, installation date, date installed, installed on, in service, "
        "in service date, date in service, commissioned, commissioning date, fitted, "
        "date fitted, from, year installed, install year, einbau, einbaudatum, "
        "inbetriebnahme, mise en service, début, inicio, تاریخ نصب, تاریخ شروع"
    ),
    "end": keys(
        "end, ended, end date, end time, stop, stop date, date, removed, removal, "
        "removal date, date removed, removed on, failed, failed on, failure, failure date, "
        "date failed, date of failure, replaced, date replaced, replacement date, "
        "repair date, event date, to, timestamp, year failed, failure year, year "
        "removed, datum, ausbau, ausfalldatum, fin, fecha, تاریخ, تاریخ خرابی, تاریخ پایان"
    ),
    "last_seen": keys(
        "last seen, last seen running, last checked, as of, last observed, censoring date"
    ),
    "unit": frozenset(
        name + number
        for number in ("", "id", "no", "nr", "num", "number")
        for name in keys(
            "unit, system, machine, asset, equipment, id, serial, s/n, tag, vehicle, truck, "
            "engine, aircraft, plane, pump, compressor, turbine, device, maschine, anlage, "
            "seriennummer, équipement, equipo, máquina, دستگاه, ماشین, واحد, شماره سریال"
        )
    )
    | {"item"},
}

# These name the units only if no column above does, since they may stand beside an id, or name
# a person or a kind of part.
LABELS = keys(
    "name, unit name, asset name, machine name, equipment name, system name, item name, "
    "device name, nom, nombre, nome, bezeichnung, название, نام"
)

# Two columns of ages side by side, one for each status.
FAILURE_AGES = keys(
    "failures, failed, failure, failure time, failure times, time to failure, age at failure, "
    "ttf, failure age"
)
RUNNING_AGES = keys(
    "suspensions, suspended, suspension, suspension time, suspension times, censored, "
    "right censored, censoring time, censored time, censored times, survivors, running, "
    "age at removal, age at suspension, current age"
)

MODES = keys(
    "mode, modes, failure mode, failure modes, mode of failure, cause, failure cause, "
    "cause of failure, root cause, failure type, failure mechanism, mechanism, ausfallart, "
    "ausfallursache, mode de défaillance, modo de falla, علت خرابی"
)

MAKES = keys("make, manufacturer, brand, supplier, vendor, maker, hersteller, lieferant, marca")
OF_UNITS = MAKES | keys(
    "model, site, plant, line, area, location, fleet, class, series, machine type, "
    "equipment type, asset type"
)

FAILURES = re.compile("fail|fault|break|crack|defect|reject|dead|found|claim|return")

# The sizes of groups, and what comes back of a shipment.
INSPECTED = keys(
    "inspected, tested, examined, checked, sample size, units inspected, number inspected, "
    "n inspected, units tested, number tested, n tested"
)
SHIPPED = keys(
    "shipped, shipments, sold, sales, produced, delivered, units shipped, units sold, "
    "quantity shipped, qty shipped, number shipped, volume"
)
RETURNS = keys("claims, returns, returned, ship month, month shipped, batch, lot")

PARTS = keys(
    "part, parts, component, item, position, side, assembly, bauteil, komponente, pièce, "
    "composant, pieza, componente, peça, قطعه"
)
# Who did the work, when and how urgently.
HARMLESS = keys(
    "technician, tech, fitter, mechanic, operator, planner, by, crew, team, shift, priority, "
    "section, batch, lot"
)
MONEY = keys("cost, costs, price, labour, labor")
# No age or count goes by one of these.
_OTHER_THINGS = MONEY | keys(
    "temp, temperature, voltage, volts, kv, stress, load, pressure, speed, rpm, id, serial, "
    "order, wo, downtime"
)
_AGE_WORDS = keys("age, life, ttf, times, mileage")
STARTS = keys("start, install, installed, installation, fitted, fitting")
_OTHER_TIMES = STARTS | keys(
    "repair, down, downtime, wait, labour, labor, cost, per, rate, end, entry, mean, mtbf, "
    "mttr, year, month, week, day, design, rated, expected, remaining, warranty, last, "
    "previous, lead, pm, maintenance"
)
_HEAT = keys(
    "temp, temperature, temperatur, temperatura, celsius, kelvin, fahrenheit, degc, degf, tj"
)
_LOAD = keys(
    "load, stress, voltage, volt, volts, v, kv, pressure, force, torque, current, amps, "
    "strain, amplitude, mpa, ksi, psi, kn, spannung, carga"
)
_DAMP = keys("humidity, rh, hum, feuchte, luftfeuchte, luftfeuchtigkeit, humedad, humidite")
_SCALES = {
    "celsius": keys("c, degc, celsius, centigrade"),
    "kelvin": keys("k, degk, kelvin, kelvins"),
    "fahrenheit": keys("f, degf, fahrenheit"),
}


def is_other_time(header: str) -> bool:
    """Whether a header speaks of a repair, a start, a mean or the like."""
    return not _OTHER_TIMES.isdisjoint(words(header))


def sounds_like_age(header: str, *, strictly: bool = True) -> bool:
    """Whether a short header speaks of time and, if `strictly`, not of a repair or the like."""
    parts = words(header)
    if len(parts) > 6 or (strictly and is_other_time(header)):
        return False
    if any(part in _AGE_WORDS or re.search(r"time\d?$", part) for part in parts):
        return True
    units = [known_unit(word) for word in parts if len(word) > 1]
    in_hours = len(parts) > 1 and parts[-1] == "h"
    return in_hours or any(unit and not unit.startswith(("kilo", "mega")) for unit in units)


def is_other_thing(column: Field) -> bool:
    """Whether a column holds years, or is named for something such as a cost."""
    years = all(re.fullmatch(r"19[5-9]\d|20[0-4]\d", cell) for cell in column.sample)
    named = column.mentions(_OTHER_THINGS) or column.key in _OTHER_THINGS
    return years or (named and not sounds_like_age(column.header))


def lie_close(values: Floats) -> bool:
    """Whether numbers differ little beside their size, as those of orders do."""
    return bool(len(values) and np.ptp(values) < values.min() / 4)


def scale_named(text: str) -> str:
    parts = words(text.replace("º", "°"))
    return next((scale for scale, names in _SCALES.items() if names.intersection(parts)), "")


def stress_named(header: str, unit: str = "") -> str:
    """The stress that a header names, or empty text."""
    parts, text = words(header), f"{header} {unit}"
    if sounds_like_age(header):  # "Load cycles", "Hours at temperature"
        return ""
    marked = scale_named(text) and not {"t", "deg", "degrees", "stress", "oven"}.isdisjoint(
        parts
    )
    if _HEAT.intersection(parts) or marked or re.search("[°º] ?[CFK]|℃|℉", text):
        return "temperature"
    # In lower case too, since `words` splits "kN" at its capital.
    found = words(text) + words(text.lower())
    return "humidity" if _DAMP.intersection(found) else "load" * bool(_LOAD.intersection(found))
