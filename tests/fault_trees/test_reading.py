import math

import numpy as np
import pandas as pd
import pytest

import wearout as wo
from wearout.tables import read_fault_tree

# All of these say: the valve (0.05), or both pumps (0.1 each).
LAYOUTS = [
    "name,type,inputs,probability\nT,OR,V; G,\nG,AND,A;B,\nV,basic,,0.05\nA,,,0.1\nB,,,0.1",
    'Gate,Type,Inputs,Prob\nT,or,"V, G",\nG,and gate,A B,\n'
    "V,Basic Event,-,5%\nA,BE,-,10%\nB,BE,,0.1",
    "ID;Name;Logic;Children;Q\nT;Dry;OR;V|G;\nG;Pumps;AND;A|B;\nV;Valve;;;0,05\nA;P1;;;0,1\nB;P2;;;0,1",
    "Event,Gate,Parent,Probability\nT,OR,,\nG,AND,T,\nV,,T,0.05\nA,,G,0.1\nB,,G,0.1",
    "Node,Type,Gate,Parent,P\nT,Top,OR,,\nG,Intermediate,AND,T,\nV,Basic,,T,0.05\nA,Basic,,G,0.1\nB,Basic,,G,0.1",
    "name,gate,input 1,input 2,p\nT,OR,V,G,\nG,at least 2,A,B,\nV,,,,5e-2\nA,,,,0.1\nB,,,,0.1",
    "Name,Type,Branch 1,Branch 2,P\nT,or,V,G,\nG,and,A,B,\nV,,,,0.05\nA,,,,0.1\nB,,,,0.1",
    "Name,Type,Left,Event,Note,P\nT,or,V,G,See G,\nG,and,A,B,,\n"
    "V,,,,,0.05\nA,,,,,0.1\nB,,,,,0.1",
    "id,type,from,and from,p\n1,OR,3,2,\n2,AND,4,5,\n3,,,,0.05\n4,,,,0.1\n5,,,,0.1",
    "id,type,inputs,page,p\n1,OR,3;2,4,\n2,AND,4;5,5,\n3,,,,0.05\n4,,,,0.1\n5,,,,0.1",
    "name,type,input,input,p\nT,OR,V,G,\nG,AND,A,B,\nV,,,,0.05\nA,,,,0.1\nB,,,,0.1",
    "name,type,inputs,,p\nT,OR,V,G,\nG,AND,A,B,\nV,,,,0.05\nA,,,,0.1\nB,,,,0.1",
    "name,type,input,p\nT,OR,V,\nT,OR,G,\nG,AND,A,\nG,AND,B,\nV,,,0.05\nA,,,0.1\nB,,,0.1",
    "name,type,k,inputs,p\nT,vote,1,V;G,\nG,2/2,,A;B,\nV,,,,0.05\nA,,,,0.1\nB,,,,0.1",
    "Pump study\n\nid,type,parent,p\n1,OR,,\n2,AND,1,\n"
    "3,basic,1,0.05\n4,basic,2,0.1\n5,basic,2,0.1",
    "name,type,inputs,p\nT,OR,V;G,\nG,Inhibit,A;B,\nV,,,0.05\nA,,,0.1\nB,condition,,0.1",
    "name,type,inputs,p\nT,OR,V;G,\nG,AND,A;B;H,\nH,house,,1\nV,,,0.05\nA,,,0.1\nB,,,0.1",
]


@pytest.fixture
def read(tmp_path):
    def read(text, *reading, **options):
        (tmp_path / "tree").write_text(text, "utf-8")
        return read_fault_tree(tmp_path / "tree", reading, **options)

    return read


@pytest.mark.parametrize("text", LAYOUTS)
def test_layouts(read, text):
    found = read(text).tree.analyse()
    assert (found.probability, found.cut_set_count) == (pytest.approx(0.0595), 2)


def test_workbooks_and_frames(root, tmp_path):
    frame = pd.read_csv(root / "data/station-tree.csv")
    frame.to_excel(tmp_path / "tree.xlsx", index=False)
    exact = 1 - 0.999 * 0.998 * 0.995 * (0.97**3 + 3 * 0.03 * 0.97**2)
    for source in (frame, tmp_path / "tree.xlsx"):
        assert read_fault_tree(source).tree.probability() == pytest.approx(exact)


@pytest.mark.parametrize(
    ("header", "cells", "hazard"),
    [
        ("failure rate (per year)", "0.5", 0.5),
        ("rate (1/h)", "1e-5", 0.0876),
        ("failure_rate_per_hour", "1e-5", 0.0876),
        ("lambda (/yr)", "2", 2),
        ("rate (FIT)", "1000", 0.00876),
        ("rate (per million hours)", "10", 0.0876),
        ("failure rate per million hours", "10", 0.0876),
        ("rate (1e-6/h)", "10", 0.0876),
        ("rate (per 10⁶ h)", "10", 0.0876),
        ("rate (years)", "0.5", 0.5),
        ("MTBF (years)", "4", 0.25),
        ("beta,eta (days)", "2,730", 0.25),
        ("rate (1/h),exposure (days)", "1e-3,1", 0.024),
    ],
)
def test_lifetimes_and_their_units(read, header, cells, hazard):
    file = read(f"name,type,inputs,{header}\nT,OR,A\nA,basic,,{cells}")
    assert file.tree.probability(8760) == pytest.approx(-math.expm1(-hazard))
    assert not file.warnings


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("failure rate per 1000 hours", "5"),
        ("rate per hundred hours", "5"),
        ("rate per demand", "0.01"),
        ("rate (1000 FIT)", "5"),
        ("rate (per km)", "5"),
        ("rate (1/h),repair (1/h)", "1e-4,0.1"),
        ("rate (1/h),test interval (per year)", "1e-4,4"),
    ],
)
def test_a_unit_that_would_be_misread_is_refused(read, header, cells):
    with pytest.raises(wo.InputError, match="is not in a unit such as"):
        read(f"name,type,inputs,{header}\nT,OR,A\nA,basic,,{cells}")


@pytest.mark.parametrize(
    ("text", "missing"),
    [
        ("type,inputs,probability\nOR,A\nbasic,,0.1", "names"),
        ("name,inputs,p\nT,A\nA,,0.1", "gate"),
    ],
)
def test_a_missing_column_is_named(read, text, missing):
    with pytest.raises(wo.InputError, match=f"no column holds the {missing}"):
        read(text)


@pytest.mark.parametrize(("header", "chance"), [("time", 1e-4), ("interval", 5e-5)])
def test_a_time_goes_by_the_name_of_its_option(read, header, chance):
    file = read(f"name,type,inputs,rate (1/h),{header} (h)\nT,OR,A\nA,,,1e-6,100")
    assert file.tree.probability(8760) == pytest.approx(chance, rel=1e-3)


def test_a_name_is_not_taken_for_part_of_its_unit(read):
    text = "name,type,inputs,lambda D (1/h),T1 (days)\nT,OR,A\nA,,,1e-6,10"
    file = read(text, "rate=4", "interval=5")
    assert file.tree.probability() == pytest.approx(1e-6 * 240 / 2, rel=1e-3)


@pytest.mark.parametrize(("repair", "interval"), [(50, None), (0, 300), (50, 300), (700, 300)])
def test_repairs_and_tests_give_the_simulated_share_of_time_down(read, repair, interval):
    file = read(
        "name,type,inputs,MTBF (h),MTTR (h),test interval (h)\n"
        f"T,OR,A,,,\nA,,,400,{repair or ''},{interval or ''}"
    )
    lives = np.random.default_rng(1).exponential(400, 200_000)
    found = lives
    if interval:  # a repair ends between two tests of a fixed calendar
        found = np.ceil((repair + lives) / interval) * interval - repair
    down = 1 - lives.sum() / (found + repair).sum()
    assert file.tree.probability() == pytest.approx(down, rel=0.01)
    assert "share of time" in file.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,type,inputs,rate,MTTR,mission\nT,OR,A\nA,,,1,2,3", "row 3.*must be empty"),
        (
            "name,type,inputs,shape,scale,test interval\nT,OR,A\nA,,,2,9,3",
            "row 3.*needs a rate",
        ),
        (
            "gate,type,inputs,event,p\nT,OR,G;A,A,0.1\nG,AND,B;C,B,0.1\nH,OR,G,C,0.1",
            "one column",
        ),
    ],
)
def test_columns_that_do_not_go_together_are_refused(read, text, message):
    with pytest.raises(wo.InputError, match=message):
        read(text)


def test_a_misspelt_input_alone_in_its_column_is_not_dropped(read):
    rows = "T,OR,A,B,Sensr,\nA,,,,,0.1\nB,,,,,0.1\nSensor,,,,,0.1"
    with pytest.raises(wo.InputError, match='"Sensr", which is undefined'):
        read(f"name,type,Branch 1,Branch 2,Branch 3,p\n{rows}")
    assert '"Third" play no part' in read(f"name,type,First,Second,Third,p\n{rows}").warnings[0]


def test_a_time_beside_a_probability_is_said_to_be_unused(read):
    file = read("name,type,inputs,p,MTTR (h)\nT,OR,A\nA,,,0.1,8")
    assert file.tree.probability() == 0.1
    assert '"MTTR (h)" is not used' in file.warnings[0]


def test_what_is_not_used_or_may_be_misread_is_said(read):
    rows = "".join(f"\n{name},,,1e-4,8" for name in "ABCDE")
    warnings = " ".join(read(f"name,type,inputs,rate,cost\nT,2/4,A;B;C;D,,{rows}").warnings)
    for words in ("taken as hours", '"cost" play no part', 'left out: "E"', "'at least 3'"):
        assert words in warnings


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("T,OR,A;b,", 'row 2, column "inputs".*"b", which is undefined. Did you mean "B"'),
        ("T,1oo2,A;B,", "row 2.*'at least 2' if 1 must work"),
        ("T,2 of 3,A;B,", "row 2.*2 inputs"),
        ("T,vote,A;B,", "needs its number"),
        ("T,OR,A;B,0.2", "row 2.*is on a gate"),
        ("T,OR,G,\nG,PAND,A;B,", 'row 3.*"PAND" must be AND'),
        ("T,OR,G,\nG,AND,,", "row 3.*no inputs"),
        ("T,OR,A;G,\nG,AND,B;T,", "cycle: 'T' has the input 'G' has the input 'T'"),
        ("T,OR,A;B,\nA,,,0.2", "row 4.*differently in row 3"),
        ("T,OR,A;C,\nC,,,", "row 3.*got none"),
        ("T,OR,A;C,\nC,,,5", "row 3.*at most 1"),
    ],
)
def test_bad_tables_are_refused_at_the_place(read, rows, message):
    with pytest.raises(wo.InputError, match=message):
        read(f"name,type,inputs,probability\n{rows}\nA,,,0.1\nB,,,0.1")


def xml(formula, value='<float value="0.1"/>', more=""):
    return (
        f'<opsa-mef>\n<define-gate name="T"><label>Top</label>{formula}</define-gate>\n'
        f'<define-basic-event name="A">{value}</define-basic-event>\n{more}</opsa-mef>'
    )


A = '<basic-event name="A"/>'


def test_xml_with_parameters_lifetimes_houses_and_groups(read):
    members = '<basic-event name="B"/><basic-event name="C"/>'
    more = f"""<define-parameter name="r"><float value="1e-3"/></define-parameter>
    <define-house-event name="H"><constant value="false"/></define-house-event>
    <define-CCF-group name="g" model="beta-factor"><members>{members}</members>
    <distribution><float value="0.1"/></distribution><factor><float value="0.2"/></factor>
    </define-CCF-group>"""
    formula = f'<or>{A}<house-event name="H"/><atleast min="2">{members}</atleast></or>'
    life = '<exponential><parameter name="r"/><system-mission-time/></exponential>'
    file = read(xml(formula, life, more))
    assert file.tree.probability(100) == pytest.approx(
        1 - math.exp(-0.1) * 0.98 * (1 - 0.08**2)
    )
    assert file.labels == {"T": "Top"}
    numbers = "".join(f'<float value="{x}"/>' for x in (100, 2, 0, 50))
    tree = read(xml(A, f"<Weibull>{numbers}</Weibull>")).tree
    assert tree.probability() == pytest.approx(1 - math.exp(-0.25))


def test_xml_with_a_namespace_comments_and_a_bare_doctype(read):
    text = xml(f"<!-- why --><or>{A}<?note x?></or>").replace(">", ' xmlns="urn:x">', 1)
    assert read("<!DOCTYPE opsa-mef>" + text).tree.probability() == 0.1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE x [<!ENTITY a "b">]>' + xml(A), "a DOCTYPE can declare entities"),
        ('<!DOCTYPE x [<!ENTITY % a "b">]>' + xml(A), "a DOCTYPE can declare entities"),
        ('<!DOCTYPE x SYSTEM "other.dtd">' + xml(A), "a DOCTYPE can declare entities"),
        (xml(f"<or>{A} and B</or>"), 'line 2: <or> holds the text "and B"'),
        ("<opsa-mef>" + "<a/>" * 300_000, "300,000 elements"),
        (xml(f"<pand>{A}</pand>"), "line 2: <pand> must hold inputs, and be and, or"),
        (xml('<gate name="G"/>'), 'line 2: <gate name="G"> is undefined'),
        (xml('<gate name="T"/>'), "cycle: 'T'"),
        (xml(A, "<lognormal-deviate/>"), "line 3: <lognormal-deviate>.*0 arguments"),
        (xml(A, '<float value="2"/>'), "line 3.*at most 1"),
        (xml(A, '<float value="nan"/>'), "line 3.*needs a number"),
        (xml(A, more='<define-alignment name="E"/>'), "line 4.*not supported"),
        (xml(A, more=f'<define-gate name="A">{A}</define-gate>'), "line 4.*name on line 3"),
        (xml("<not>" * 300 + A + "</not>" * 300), "depth"),
        (xml(A)[:-3], "not well-formed XML.*line 4"),
        ("<html/>", "not Open-PSA's"),
    ],
    ids=lambda value: value[-20:],
)
def test_bad_xml_is_refused_at_the_place(read, text, message):
    with pytest.raises(wo.InputError, match=message):
        read(text)
