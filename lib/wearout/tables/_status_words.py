"""The words and flags that are known to say whether a unit failed."""

import re

from ._words import ascii_digits, key, keys, printable, words

# These mean the same under any header.
FAILED = keys(
    "f, fail, fails, failed, failure, fault, broken, broke, breakdown, dead, died, "
    "death, event, observed, exact, uncensored, not censored, repair, repaired, "
    "corrective, cm, em, emergency, unplanned, unscheduled, worn out, "
    "ausfall, ausgefallen, defekt, panne, défaillant, défaillance, "
    "falla, fallo, fallado, falha, отказ, خراب, خرابی, خراب شده, 失效, 故障"
)
RUNNING = keys(
    "s, c, susp, suspended, suspension, censored, censor, cens, right censored, rc, "
    "running, still running, working, operating, operational, in service, in use, "
    "active, alive, survived, survivor, pass, passed, ok, good, not failed, no failure, "
    "unfailed, still in service, serviceable, runout, intact, unbroken, "
    "preventive, preventative, pm, planned, scheduled, end, end of observation, zensiert, "
    "in betrieb, läuft, intakt, censuré, en service, suspendu, censurado, suspendido, "
    "en servicio, funcionando, работает, سالم, سانسور, سانسور شده, در حال کار, 删失, 正常"
)
# A failure at some time before its age, or between two ages, and a unit still running. Alone,
# "left" and "right" may be sides of a vehicle.
LEFT, BETWEEN = keys("left, left censored"), keys("interval, interval censored")
SIDES = keys("left, right")
AMBIGUOUS = SIDES | {"interval"}  # these yield to failed=other and running=other
SHORT = {"l": "left", "lc": "left", "i": "interval", "ic": "interval", "r": "right"}
FAILED, RUNNING = FAILED | LEFT | BETWEEN, RUNNING | {"right"}
for _work in ("removal", "replacement", "change"):
    FAILED |= keys(f"unplanned {_work}, unscheduled {_work}, corrective {_work}")
    RUNNING |= keys(f"planned {_work}, scheduled {_work}, preventive {_work}")
KNOWN = FAILED | RUNNING
# These say how a unit failed. They are failures in a column that is known to give the status,
# but do not show that it does, since a column of causes holds them too.
DAMAGE = keys(
    "fracture, fractured, rupture, ruptured, break, breakage, crack, cracked, burst, snapped, "
    "sheared, torn, buckled, collapsed, punctured, leak, leaked, leaking, leakage, seized, "
    "seizure, jammed, burnt, burned, burnt out, burned out, burnout, blown, shorted, "
    "short circuit, open circuit, defective, faulty, malfunction, wear out, bruch, gebrochen, "
    "riss, cassé, fractura, rotura, roto, شکست"
)
# These answer the header: "failed?" or "censored?".
YES = keys("1, yes, y, true, t, x, ja, wahr, oui, vrai, sí, sim, verdadero, да, بله, بلی, 是")
NO = keys("0, no, n, false, nein, falsch, non, faux, não, falso, нет, خیر, نه, 否")

# Within a remark, these suggest that its unit did not fail.
_NO_FAILURE = keys("still, preventive, preventative, planned, scheduled, suspended, censored")

# These say that a row was no failure after all, whatever its status.
CANCELLED = re.compile(
    "(?i)canc|can$|storn|(?:ge)?an+ul|void|reject|delet|dlfl|dupl|iptal|отмен|لغو|取消|"
    "nff$|no (?:fault|failure|defect|trouble|problem)|false alarm"
)

# These say that a unit was taken out before it failed, so it is no longer in service.
TAKEN_OUT = re.compile("^pm$|prevent|plan|sched|remov|replac|retir|scrap|withdr|chang|overhaul")


def plain(cell: str) -> str:
    """A status in the form by which it is compared: 1.0 as 1, and "Worn-out" as wornout."""
    text = ascii_digits(printable(cell))
    if number := re.fullmatch(r"\+?(-?[0-9]+)(?:[.,]0*)?(?:[eE]\+?0+)?", text):
        return number[1]
    return text if re.search("[0-9]", text) else key(text) or text


def word(cell: str) -> str:
    """A cell as an option's value."""
    return printable(cell) or "empty"


def is_status_word(cell: str) -> bool:
    return plain(cell) in KNOWN


def says_running(cell: str) -> bool:
    """Whether a cell in a column of remarks suggests that its unit did not fail."""
    # A lone C or S among other letters is more likely a label than a status.
    whole = len(text := plain(cell)) > 2 and text in RUNNING - SIDES
    return whole or not _NO_FAILURE.isdisjoint(words(cell))
