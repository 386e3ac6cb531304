import openpyxl
import pytest

from wearout.tables import Question, read_failures


@pytest.fixture
def asked():
    """The question that a table draws."""

    def ask(path, reading=(), read=read_failures):
        with pytest.raises(Question) as error:
            read(path, reading)
        return error.value

    return ask


@pytest.fixture
def told():
    """The records, once a user who knows these `truths` has answered every question.

    Each doubt takes the choice with most of them, or else its proposal. They also fill blanks.
    """

    def answer(path, truths, reading=()):
        try:
            return read_failures(path, list(reading))
        except Question as question:
            doubt = question.doubts[0]
        named = [x for x in truths if x.startswith("failed=")]
        ways = [[*x.options, *named * ("failed=WORD" in x.blanks)] for x in doubt.choices]
        best = max(ways, key=lambda options: len({*options} & {*truths}))
        options = best if {*best} & {*truths} else doubt.proposal.options
        assert options, f"no choice leads to {truths}: {doubt}"
        return answer(path, truths, [*reading, *options])

    return answer


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    """Write sheets, each a list of rows, to a workbook. `formats` go by cell address."""

    def write(formats=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
            for address, number_format in (formats or {}).items():
                sheet[address].number_format = number_format
        book.save(tmp_path / "data.xlsx")
        return tmp_path / "data.xlsx"

    return write
