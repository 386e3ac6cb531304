"""Exports and public data sets in many shapes and languages: none is misread in silence.

Each holds the same 36 lives. It is read rightly unaided, or it draws one question, which
offers the options that read it rightly.
"""

import datetime

import numpy as np
import pytest

from wearout import InputError
from wearout.tables import Lifetimes, read_failures

_RNG = np.random.default_rng(8)
LIFE, LIMIT = 30 + (900 * _RNG.weibull(2, 36)).astype(int), _RNG.integers(400, 1500, 36)
AGE, FAILED = np.minimum(LIFE, LIMIT), LIFE <= LIMIT
NOISE, PICK = _RNG.integers(100, 9000, 36), _RNG.integers(0, 3, 36)
TODAY = datetime.date(2024, 6, 30)


def export(header, failed, running=None):
    """A row for each life, from the pattern for failures or that for survivors."""
    rows = [header]
    for i, (age, event) in enumerate(zip(AGE.tolist(), FAILED, strict=True)):
        start = TODAY - datetime.timedelta(int(LIMIT[i]))
        cells = {"t": age, "i": i + 1, "x": NOISE[i], "y": NOISE[i] + age, "k": PICK[i] + 1}
        cells |= {"s": start, "e": start + datetime.timedelta(age), "w": "ABC"[PICK[i]]}
        rows.append((failed if event else running or failed).format(**cells, a=40 + i * 7 % 31))
    return "\n".join(rows)


SAFE = [
    export(
        "Seriennummer;Betriebsstunden;Zustand;Kosten",
        "N{i};{t};defekt;{x},50",
        "N{i};{t};läuft;",
    ),
    export(
        "Equipo,Horas de operación,Estado,Turno",
        "B{i},{t},falla,{k}",
        "B{i},{t},funcionando,{k}",
    ),
    export("Repère;Heures;État;Atelier", "R{i};{t};panne;{w}", "R{i};{t};en service;{w}"),
    export('"","hours","status"', '"{i}",{t},1', '"{i}",{t},0'),
    export(
        "Kilometers,Failure Mode,Censoring Indicator",
        "{t},Mode{k},Failed",
        "{t},Censored,Censored",
    ),
    export(
        "Asset,Installed,Removed,Status,WO,Cost",
        "A{i},{s},{e},Failed,77{x},{x}",
        "A{i},{s},{e},Running,,",
    ),
    export(
        "Tag,Run hours,Status,Repair hours,Notes",
        "T{i},{t},F,{k}.5,see report {x}",
        "T{i},{t},S,,",
    ),
    export("序号,寿命,状态", "{i},{t},失效", "{i},{t},正常"),
    export("Узел;Наработка;Статус;Цех", "У{i};{t};отказ;{k}", "У{i};{t};работает;{k}"),
    export("id,time,status,age,sex", "{i},{t},1,{a},{k}", "{i},{t},0,{a},{k}"),
    export("State F or S,State End Time,Subset ID", "F,{t},{w}", "S,{t},{w}"),
    export(
        "serial,built,age (days),status,checked on",
        "9{x},{s},{t},failed,{e}",
        "9{x},{s},{t},ok,{e}",
    ),
]
DOUBTFUL = [
    (
        export("Pompa,Ore di lavoro,Esito", "P{i},{t},Guasto", "P{i},{t},In funzione"),
        ["failed=Guasto"],
    ),
    (export("Nr;Czas pracy;Awaria", "{i};{t};tak", "{i};{t};nie"), ["failed=tak"]),
    (
        export(
            "Ekipman,Çalışma süresi,Durum,Maliyet",
            "E{i},{t},Arızalı,{x}",
            "E{i},{t},Çalışıyor,0",
        ),
        ["time=Çalışma süresi", "failed=Arızalı"],
    ),
    (export("Pomp;Draaiuren;Storing", "P{i};{t};1", "P{i};{t};0"), ["event=Storing"]),
    (
        export("設備,稼働時間,故障日", "M{i},{t},{e}", "M{i},{t},"),
        ["time=稼働時間", "running=empty"],
    ),
    (export("inst,time,status,age", "{k},{t},2,{a}", "{k},{t},1,{a}"), ["failed=2"]),
    (
        export("futime,fustat,age,rx", "{t},1,{a},{k}", "{t},0,{a},{k}"),
        ["time=futime", "event=fustat"],
    ),
    (export("time,cens,group", "{t},1,{w}", "{t},0,{w}"), ["event=cens"]),
    (export("Hours,Censor", "{t},0", "{t},1"), ["censored=Censor"]),
    (export("Cycles,Runout", "{t},", "{t},→"), ["failed=empty"]),
    (
        export("Tyre,km,Removal code", "T{i},{t},{k}0", "T{i},{t},99"),
        ["failed=10", "failed=20", "failed=30"],
    ),
    (export("Part,Hours,Defect found", "P{i},{t},type {w}", "P{i},{t},"), ["running=empty"]),
    (
        export("Motor,Hours,Comment", "M{i},{t},rewound {x}", "M{i},{t},still turning"),
        ["running=still turning"],
    ),
    (
        export(
            "Peça,Instalação,Retirada,Motivo", "P{i},{s},{e},Quebra", "P{i},{s},{e},Programada"
        ),
        ["start=Instalação", "failed=Quebra"],
    ),
    (
        export(
            "Lager,Zähler Einbau,Zähler Ausbau,Zustand",
            "L{i},{x},{y},defekt",
            "L{i},{x},{y},intakt",
        ),
        ["start=Zähler Einbau"],
    ),
    (
        export("Item,Hours at fitting,Hours,Status", "I{i},{x},{y},F", "I{i},{x},{y},S"),
        ["start=Hours at fitting"],
    ),
    (
        export("Hours,Hours prev,Status", "{y},{x},F", "{y},{x},S"),
        ["time=Hours", "start=Hours prev"],
    ),
    (export("Age,Survival,Failed", "{a},{t},1", "{a},{t},0"), ["time=Survival"]),
    (
        export("Unit,Days,Status,Reason", "U{i},{t},removed,worn", "U{i},{t},installed,"),
        ["failed=removed"],
    ),
    (
        export("Serial,Hours,Warranty claim no", "S{i},{t},55{x}", "S{i},{t},"),
        ["running=empty"],
    ),
    (export("Serial,Hours,Failure cost", "S{i},{t},{x}", "S{i},{t},0"), ["running=0"]),
    (export("Serial,Hours,Hours to failure", "S{i},{t},{t}", "S{i},{t},"), ["running=empty"]),
    (
        export("Serial,Hours,Weeks to fix,Scrap", "S{i},{t},{k},Y", "S{i},{t},0,N"),
        ["time=Hours", "event=Scrap"],
    ),
    (
        export("Loco,Mileage,Event code", "L{i},{t},F{k}", "L{i},{t},Z"),
        ["failed=F1", "failed=F2", "failed=F3"],
    ),
]


def is_right(data):
    lives = isinstance(data, Lifetimes) and data.count is None and data.entry is None
    return lives and (data.time.tolist(), data.event.tolist()) == (
        AGE.tolist(),
        FAILED.tolist(),
    )


@pytest.mark.parametrize("text", SAFE, ids=lambda text: text.partition("\n")[0])
def test_everyday_files_draw_no_question(file, text):
    assert is_right(read_failures(file(text)))


@pytest.mark.parametrize(
    ("text", "truth"), DOUBTFUL, ids=[x.partition("\n")[0] for x, _ in DOUBTFUL]
)
def test_the_others_draw_one_that_offers_the_truth(file, told, text, truth):
    assert is_right(told(file(text), truth))


@pytest.mark.parametrize("text", [text for text, _ in DOUBTFUL], ids=lambda x: x.split("\n")[0])
def test_what_is_proposed_is_right_or_leaves_a_blank(file, asked, text):
    proposed = asked(path := file(text)).proposed
    if proposed and "failed=WORD" not in proposed:
        assert is_right(read_failures(path, proposed))
    else:
        with pytest.raises(InputError):
            read_failures(path, proposed)
