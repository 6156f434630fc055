"""Text as people save it gives the clean file's numbers, or a message with the cause."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaitdrift.errors import InputError
from gaitdrift.io.formats import delimited
from gaitdrift.io.formats.opening import read_table
from gaitdrift.io.formats.table import Hints
from lab_files import RATE_HZ, read, rows_of, save, strides, text_of, walking

TIME, FORE_AFT, VERTICAL, _ = walking()
COLUMNS = {"Time": TIME, "Fx": FORE_AFT, "Fz": VERTICAL}
CLEAN = text_of(COLUMNS)
HEADER, BODY = CLEAN.split("\n", 1)
PLATES = {"1": {"vertical": "Fz", "anteroposterior": "Fx"}}
GERMAN = text_of(COLUMNS, ";", ",")


def grouped(separator, thousands, mark):
    swap = str.maketrans({",": thousands, ".": mark})
    return text_of({k: [f'"{each:,.3f}"'.translate(swap) for each in v] for k, v in COLUMNS.items()}, separator)


def with_line(number, line):
    lines = CLEAN.splitlines()
    lines[number - 1] = line
    return "\n".join(lines)


FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": text_of(COLUMNS, "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-16 big-endian": CLEAN.encode("utf-16-be"),
    "Western code page": f"Müller, Größe 1,80\n{CLEAN}".encode("cp1252"),
    "Cyrillic code page": f"Испытуемый Иванов\n{CLEAN}".encode("cp1251"),
    "tabs": text_of(COLUMNS, "\t"),
    "semicolons": text_of(COLUMNS, ";"),
    "bars": text_of(COLUMNS, "|"),
    "comma and space": text_of(COLUMNS, ", "),
    "runs of spaces": "  " + text_of(COLUMNS, "    ").replace("\n", "\n  "),
    "spaces, and names with spaces": "Time (s) Fx (N) Fz (N)\n" + BODY.replace(",", " "),
    "spaces and decimal commas": text_of(COLUMNS, " ", ","),
    "tabs and decimal commas": text_of(COLUMNS, "\t", ","),
    "semicolons and decimal commas": GERMAN,
    "Excel's separator line": f"sep=;\n{GERMAN}",
    "quoted numbers": grouped(",", "", "."),
    "quoted decimal commas": grouped(",", "", ","),
    "thousands with commas": grouped(",", ",", "."),
    "thousands with points": grouped(";", ".", ","),
    "thousands with spaces": grouped(";", "\u202f", ","),
    "thousands with apostrophes": grouped(";", "'", "."),
    "exponents": text_of({name: [f"{each:.8E}" for each in values] for name, values in COLUMNS.items()}),
    "true minus signs": CLEAN.replace("-", "−"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "DOS end of file": CLEAN + "\x1a",
    "titles": f"Gait lab, export 3.1\nSubject:,12\nMass,71.5\n1000\n\n{CLEAN}",
    "padded titles": f"Gait lab;;\n2024;;\n;;\n{GERMAN}",
    "a title with a quote": f'Plate 20" wide\n{CLEAN}',
    "a row of units": f"{HEADER}\ns,N,N\n{BODY}",
    "units in brackets": f"{HEADER}\n[s],[N],[N]\n{BODY}",
    "units in part": f"{HEADER}\n,N,N\n{BODY}",
    "a rule under the header": f"{HEADER}\n----,----,----\n{BODY}",
    "dashes for units": f"{HEADER}\n-,-,-\n{BODY}",
    "a resultant beside the axes": text_of(COLUMNS | {"Force": np.hypot(FORE_AFT, VERTICAL)}),
    "a header in a comment": f"# Time Fx Fz\n{BODY.replace(',', ' ')}",
    "comments": with_line(50, "# belt restarted\n" + CLEAN.splitlines()[49]),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n", 40) + "\n,,\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators in the data": f"{HEADER}\n" + BODY.replace("\n", ",,\n"),
    "trailing separators in the header": f"{HEADER},\n{BODY}",
    "an empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "other case and spaces": f" TIME , f x,FZ \n{BODY}",
    "a wrapped header": f'"Time\n(s)","Fx\n(N)","Fz\n(N)"\n{BODY}',
    "pandas' index": text_of({"": range(TIME.size), **COLUMNS}),
    "a text column": text_of({"note": ["ok"] * TIME.size, **COLUMNS}),
    "a summary row": CLEAN + "Mean,1.5,400\n",
    "a closing text": CLEAN + "\nExported by Gait lab\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_clean_numbers(tmp_path, form):
    recording, _ = read("force", save(tmp_path / "a b.csv", FORMS[form]), plates=PLATES)
    np.testing.assert_array_equal(recording.force[0], [FORE_AFT, VERTICAL])
    assert recording.sampling_rate_hz == RATE_HZ


FAULTS = {
    "": "empty",
    HEADER: "no rows of numbers",
    with_line(2, "0,1.O5,3"): 'line 2: in "Fx", "1.O5" is not a number',
    with_line(2, "0,oops,3"): 'line 2: in "Fx", "oops" is not a number',
    with_line(900, "4.49,1,err"): 'line 900: in "Fz", "err" is not a number',
    with_line(900, "4.49,1,1_0"): '"1_0" is not a number',
    with_line(900, "4.49,1"): "line 900: the line has only 2 of 3 cells",
    with_line(900, "4.49,1,700,5"): "line 900: the line has 4 cells for 3 columns",
    with_line(900, '4.49,"1,700'): "line 900: a quotation mark is not closed",
    text_of(COLUMNS, ",", ","): "cells for 3 columns",
    CLEAN + CLEAN: "line 1202: .* stands between rows of data",
    CLEAN + BODY: "line 1202: .* runs backward",
    f"Time,Fz,Fz\n{BODY}": 'columns 2 and 3 are all called "Fz"',
    f"Time,FX1,FZ1\n{BODY}": r'no column "Fz". It has Time, FX1, FZ1. Set datasets.lab.plates.1.vertical\.\n.*"Fx"',
    "\x89PNG\r\n\x1a\n\0\0\0\rIHDR": "not text",
}


@pytest.mark.parametrize(("content", "message"), FAULTS.items(), ids=FAULTS.values())
def test_a_fault_is_named_with_its_file_and_line(tmp_path, content, message):
    with pytest.raises(InputError, match=f"bad.csv.*{message}"):
        read("force", save(tmp_path / "bad.csv", content), plates=PLATES)


def test_lines_are_counted_across_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited._chunks, "__defaults__", (500,))
    recording, _ = read("force", save(tmp_path / "a.csv", FORMS["empty rows"]), plates=PLATES)
    np.testing.assert_array_equal(recording.force[0, 1], VERTICAL)
    with pytest.raises(InputError, match=r"line 900: .*backward"):
        read("force", save(tmp_path / "a.csv", with_line(900, "1,1,1")), plates=PLATES)


def test_a_number_that_reads_two_ways_needs_the_decimal_mark(tmp_path):
    path = save(tmp_path / "a.txt", "a\tb\n" + "987\t1\n1,023\t2\n" * 5)
    with pytest.raises(InputError, match=re.escape('line 3: in "a", "1,023" may be 1.023 or 1023')):
        read_table(path).numbers([0])
    assert read_table(path, Hints(decimal_mark=".")).numbers([0])[0, 1] == 1023
    assert read_table(path, Hints(decimal_mark=",")).numbers([0])[0, 1] == 1.023


@pytest.mark.parametrize("header", ["ST\n", "", "Stride times of P1\n\n"])
def test_one_column_with_decimal_commas(tmp_path, header):
    times_s, _ = strides()
    path = save(tmp_path / "a.csv", header + text_of(rows_of({"": times_s}, False), mark=","))
    np.testing.assert_array_equal(read_table(path).numbers([0])[0], times_s)


def test_one_number_or_two_is_asked(tmp_path):
    with pytest.raises(InputError, match="may be one number or two"):
        read_table(save(tmp_path / "a.csv", "1,12\n1,15\n1,11\n"))


@pytest.mark.parametrize("missing", ['""', "NaN", "NA", "#N/A", "..", "-1.#IND"])
@pytest.mark.parametrize("row", [0, 3])
def test_a_missing_value_keeps_its_place(tmp_path, missing, row):
    cells = ["1.1", "1.2", "1.15", "1.05", "1.12"]
    cells[row] = missing
    values = read_table(save(tmp_path / "a.csv", "\n".join(["ST", *cells]))).numbers([0])[0]
    assert list(np.isnan(values)) == [each == row for each in range(5)]


@settings(max_examples=200)
@given(
    seed=st.integers(0, 10**6),
    shape=st.tuples(st.integers(3, 40), st.integers(1, 6)),
    scale=st.sampled_from([1e-3, 1, 900, 1e6]),
    form=st.sampled_from(["{!r}", "{:.4f}", "{:.2f}", "{:.6e}", "{:+.5f}"]),
    separator=st.sampled_from([",", ";", "\t", " ", "   ", ", ", "|"]),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    extras=st.sets(st.sampled_from(["quotes", "title", "units", "trailing", "holes"])),
)
def test_any_dialect_reads_back_the_same(
    tmp_path_factory, seed, shape, scale, form, separator, mark, encoding, ending, extras
):
    rng = np.random.default_rng(seed)
    cells = [[form.format(each) for each in row] for row in (scale * rng.normal(size=shape)).tolist()]
    if "holes" in extras:
        cells[rng.integers(shape[0])][rng.integers(shape[1])] = "NaN"
    names = [f"Größe{number}" for number in range(shape[1])]
    quote = '"' if "quotes" in extras or mark in separator else ""
    rows = [names, *[["N"] * shape[1]] * ("units" in extras), *([c.replace(".", mark) for c in row] for row in cells)]
    lines = [separator.join(quote + c + quote for c in row) + separator * ("trailing" in extras) for row in rows]
    text = ending.join(["Export of 3 May, lab 2"] * ("title" in extras) + lines) + ending
    table = read_table(save(tmp_path_factory.getbasetemp() / "any.txt", text, encoding))
    assert table.names == names
    np.testing.assert_array_equal(table.numbers(range(shape[1])).T, np.array(cells, dtype=float))


@settings(max_examples=100)
@given(
    st.lists(st.tuples(st.integers(0, 400), st.binary(max_size=3) | st.sampled_from([b'"', b"\n", b","])), max_size=6)
)
def test_damaged_text_is_read_or_refused_but_never_crashes(tmp_path_factory, changes):
    raw = bytearray(CLEAN[: CLEAN.index("\n", 3000) + 1].encode())
    for at, new in changes:
        raw[at : at + 1] = new
    try:
        recording, _ = read("force", save(tmp_path_factory.getbasetemp() / "damaged.csv", bytes(raw)))
    except InputError as error:
        message = str(error)
    else:
        message = "damaged.csv" * recording.sizes["time"]
    assert "damaged.csv" in message
