import pytest

import wearout as wo


@pytest.fixture
def read(tmp_path):
    def reader(text, *reading, **options):
        (tmp_path / "t.csv").write_text(text.replace("|", "\n"), "utf-8")
        return wo.tables.read_transitions(tmp_path / "t.csv", reading, **options)

    return reader


@pytest.mark.parametrize(
    "text",
    [
        "from,to,rate|a,b,0.001|b,a,0.1",
        "From state;To state;Rate (1/h)|a;b;0,001|b;a;0,1",
        "source,target,rate_per_year|a,b,8.76|b,a,876",
        "from,to,Rate [/yr]|a,b,8.76|b,a,876",
        "from,to,rate (h-1)|a,b,1e-3|b,a,1e-1",
        "from,to,rate (FIT)|a,b,1e6|b,a,1e8",
        "from,to,rate per million hours|a,b,1000|b,a,100000",
        "from,to,rate (per 1e6 h)|a,b,1000|b,a,100000",
        "from,to,rate (1e-6/h)|a,b,1000|b,a,100000",
        "from,to,mean time (min)|a,b,60000|b,a,600",
        "from,to,mean_time_hours|a,b,1000|b,a,10",
        "from,to,mean hours|a,b,1000|b,a,10",
        "from,to,mean time|a,b,1000 h|b,a,10 h",
        "from,to,failure rate (per year),MTTR (h)|a,b,8.76,|b,a,,10",
        "from,to,rate,unit|a,b,8.76,per year|b,a,2.4,1/day",
        "from,to,rate,mean time|a,b,0.001,1000|b,a,0.1,10",
        "from,to,rate,mttr|a,b,0.001,|b,a,0.1,10",
        "Von;Nach;Rate [1/h];Bemerkung|a;b;1,0E-03;Lüfter|b;a;0,1;Techniker",
        "Initial state,Final state,rate|a,b,0.001|b,a,0.1",
        "source,target,lambda,mu|a,b,0.001,0.1",
        "from,to,λ (per year),μ (1/h)|a,b,8.76,0.1",
        "from,to,mean time (h),Repair time (h)|a,b,1000,10",
        "from,to,MTBF (h),MTTR (min)|a,b,1000,600",
        "from,to,failure rate (FIT),MTTR (h)|a,b,1e6,10",
        "from,to,failure rate,repair rate|a,b,0.001,|b,a,,0.1",
    ],
)
def test_units_become_hours(read, text):
    chain, _, _ = read(text, down=["b"])
    assert (chain.mttf(), chain.unavailability()) == pytest.approx((1000, 1 / 101))


def test_an_assumed_unit_and_an_unused_column_are_said(read):
    chain, _, doubts = read("from,to,rate,crew|a,b,1,x|b,a,9,y", down=["b"], time_unit="days")
    assert chain.mttf() == pytest.approx(24)
    assert '"crew"' in doubts[0] and "per day" in doubts[1]


def test_a_repair_beside_its_failure_leads_back_and_is_said_to(read):
    chain, _, doubts = read("from,to,lambda,mu|a,b,2,10|b,c,1,5|a,c,3,", down=["c"])
    assert chain.generator.tolist() == [[-5, 2, 3], [10, -11, 1], [0, 5, -5]]
    assert any("back to" in doubt for doubt in doubts)


ROWS = ["0,1,2", "1,2,1", "1,0,9", "2,1,9"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("to status", "up down up up"),
        ("from_down", "no no no yes"),
        ("to_down", "_ x _ _"),
        ("System up", "1 1 1 0"),
        ("down", "0 1 0 0"),
        ("status", "working degraded degraded failed"),
        ("from status", "up up _ down"),
    ],
)
def test_ways_to_mark_the_down_states(read, header, cells):
    rows = [f"{row},{cell.strip('_')}" for row, cell in zip(ROWS, cells.split(), strict=True)]
    assert read("|".join([f"from,to,rate,{header}", *rows]))[0].down == ("2",)


def test_names_mark_nothing(read):
    assert read("from,to,rate|up,down,1|down,up,9")[0].down == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,rate,down|a,b,1,yes|b,a,9,no", "could describe either"),
        ("from,to,rate,to down|a,b,1,yes|c,b,9,no", "row 3.*the same as"),
        ("from,to,rate,from status|a,b,1,up|b,c,9,down", 'up in "c"'),
        ("from,to,rate,status|a,b,1,so-so|b,a,9,up", "up or down"),
        ("from,to,rate|One down,b,1|b,one_down,9", "row 3.*spelt as elsewhere"),
        ("from,to,rate|a,a,0.9|a,b,0.1", "another state"),
        ("from,to,rate|a,b,-1|b,a,1", "row 2"),
        ("from,to,rate|a,b,1|b,a,", "row 3"),
        ("from,to,mean time|a,b,0|b,a,1", "row 2"),
        ("from,to,rate,mean time|a,b,1,5|b,a,1,1", "both are given"),
        ("from,to,rate,mttr|a,b,1,5|b,a,1,1", "row 2.*another row gives the way back"),
        (",a,b|a,-1,9|b,1,-9", "transpose the matrix"),
        (",a,b|a,0.9,0.1|b,0.5,0.5", "chances of one step"),
        (",a,b|a,-1,2|b,9,-9", "does not add up"),
        (",a,b|a,1,-1|b,9,-9", "negative rate"),
        (",a,c|a,-1,1|b,9,-9", "a matrix has it as a header too"),
        ("from,remark,rate|a,wear,1|b,fitter,9", "No column is known to hold the state"),
        ("from,to,rate (per 1000 h)|a,b,1|b,a,1", "unit such as"),
        ("from,to,rate per hundred hours|a,b,1|b,a,1", "unit such as"),
        ("from,to,rate (per km)|a,b,1|b,a,1", "unit such as"),
        ("from,to,rate (hours)|a,b,1|b,a,1", "unit such as"),
        ("from,to,rate,unit|a,b,1,per year|b,a,8,hours", "row 3"),
        ("from,to,probability|a,b,1|b,a,1", "No column is known to hold the rates"),
    ],
)
def test_doubtful_tables_are_refused(read, text, message):
    with pytest.raises(wo.InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "down"),
    [
        (
            "state,two,one,none|two,-0.006,0.006,0|one,0.08,-0.083,0.003|none,0,0.08,-0.08",
            "none",
        ),
        (",None,One,Two|two,,0.006,-|one,0.003,-,0.08|none,-,0.08,", "none"),
        ("from/to,0,1,2|0,-0.006,0.006,0|1,0.08,-0.083,0.003|2,0,0.08,-0.08", "2"),
        (",0,1,2|0,-0.006,0.006,0|1,0.08,-0.083,0.003|2,0,0.08,-0.08", "2"),
        ("state,up,degraded,down|up,0,0.006,0|degraded,0.08,0,0.003|down,0,0.08,0", "down"),
        ("state (per day),a,b,c,status|a,,0.144,,up|b,1.92,,0.072,up|c,,1.92,,down", ""),
    ],
)
def test_a_generator_matrix_against_the_closed_forms_of_a_pair(tmp_path, text, down):
    (file := tmp_path / "matrix.csv").write_text(text.replace("|", "\n"))
    chain, *_ = wo.tables.read_transitions(file, down=[down] if down else [])
    a = 0.003 / 0.08
    assert chain.unavailability() == pytest.approx(2 * a**2 / (1 + 2 * a + 2 * a**2))
    assert chain.mttf() == pytest.approx((3 * 0.003 + 0.08) / (2 * 0.003**2))
