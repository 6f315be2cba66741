import gzip
import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest

from feynbench.circuits import InputError, InputWarning
from feynbench.circuits.bit_files import limits, parse_bit_file, read_bit_file

STRINGS = ["0011", "0101", "1110"]
COUNTS = dict(zip(STRINGS, (1011, 97, 3), strict=True))
BITS = np.array([list(map(int, string)) for string in STRINGS])
FRAME = pd.DataFrame({"bitstring": STRINGS, "count": COUNTS.values()})


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def savetxt(array, **options):
    file = io.BytesIO()
    np.savetxt(file, array, **options)
    return file.getvalue()


def parse(content, width=4, **options):
    data = content.encode() if isinstance(content, str) else content
    return parse_bit_file(data, width, **options)


PLAIN = [
    "0011\n0101\n1110",
    "# shots\nbitstring\n\n0011\n0101  # again\n1110\n",
    '\ufeff"0011"\r\n"0101"\r\n"1110"\r\n',
    "0011\n0101\n1110\n".encode("utf-16"),
    "00 11\n01 01\n11 10",
    "c0,c1\n00,11\n01,01\n11,10",
    "0011, 0101 1110",
    "0011,0101\n1110",
    '\'0011\n="0101"\n0b1110',
    "|0011>\n|0101>\n|1110⟩",
    "shot,bits\n1,0011\n2,0101\n3,1110",
    *(str(STRINGS), str(BITS), str(np.array(STRINGS)), json.dumps(BITS.tolist())),
    json.dumps({"backend": "mine", "shots": 3, "memory": STRINGS}),
    *(pd.DataFrame(BITS).to_csv(index=index) for index in (False, True)),
    pd.DataFrame(BITS).add_prefix("q").to_csv(),
    pd.Series(STRINGS).to_csv(),
    *(savetxt(BITS), savetxt(BITS, fmt="%d", delimiter=",")),
    *(npy(np.array(STRINGS, dtype)) for dtype in ("U4", ">U9", "S4")),
    *(npy(BITS.astype(dtype)) for dtype in (bool, "u1", ">i4", float, "U1")),
    npy(np.asfortranarray(BITS)),
    gzip.compress(npy(BITS), mtime=0),
]
COUNTED = [
    *(f"0011{gap}1011\n0101{gap}97\n1110{gap}3" for gap in (" ", ",", ";", "\t", ": ", " | ")),
    "00 11 1011\n01 01 97\n11 10 3",
    "bits count\n00 11 1011\n01 01 97\n11 10 3",
    '"00 11","1,011"\n"01 01",97.0\n"11 10",3\n,\n',
    "   1011 0011\n     97 0101\n      3 1110",
    "Report;\n;\n0011;1011\n0101;97\n1110;3",
    "sep=;\n0011;1011\n0101;97\n1110;3",
    "| state | shots |\n|---|---|\n| 0011 | 1011 |\n| 0101 | 97 |\n| 1110 | 3 |",
    *(FRAME.to_csv(), FRAME.to_string(), FRAME[["count", "bitstring"]].to_csv(index=False)),
    FRAME.assign(probability=0.25).to_csv(sep=";", decimal=","),
    *(FRAME.to_json(orient="records", lines=lines) for lines in (False, True)),
    pd.Series(COUNTS, name="count").to_csv(),
    *(json.dumps(COUNTS), f"Counter({COUNTS})", json.dumps(list(COUNTS.items()))),
    json.dumps([{"shots": 1111, "counts": COUNTS}]),
    '// job 7\n{"00 11": 1011, "01 01": 97, "11 10": 3,}',
    gzip.compress(json.dumps(COUNTS).encode(), mtime=0),
]


@pytest.mark.parametrize("content", PLAIN, ids=range(len(PLAIN)))
def test_strings_alone_count_once_each(content):
    found = parse(content)
    assert (found.strings, found.counts) == (STRINGS, [1, 1, 1])


@pytest.mark.parametrize("content", COUNTED, ids=range(len(COUNTED)))
def test_strings_keep_their_counts(content):
    found = parse(content)
    assert (found.strings, found.counts) == (STRINGS, [1011, 97, 3])


def test_a_header_tells_counts_from_bits():
    found = parse("bitstring,count\n0011,1011\n0101,1000")
    assert (found.strings, found.counts) == (STRINGS[:2], [1011, 1000])
    with pytest.warns(InputWarning, match="'1011' is read as a bit string"):
        assert parse("0011,1011").strings == ["0011", "1011"]


@pytest.mark.parametrize(
    "content", ["0011 0.25\n0101 0.75", "bits,energy\n0011,2\n0101,5", '{"0011": 0.5, "0101": 0.5}']
)
def test_other_numbers_are_not_counts(content):
    found = parse(content)
    assert (found.strings, found.counts) == (STRINGS[:2], None)


def test_strings_keep_their_lines_and_repeats():
    assert parse("bits\n0011\n\n# more\n0011\n").lines == [2, 5]
    found = parse('{\n"0011": 1,\n\n"0011": 2}')
    assert (found.counts, found.lines) == ([1, 2], [2, 4])
    assert parse(npy(BITS)).place(2) == "entry 3"


def test_a_pattern_is_read_only_on_request():
    assert parse("\n01..\n", allow_pattern=True).strings == ["01.."]
    with pytest.raises(InputError, match="line 1"):
        parse("01..")


REFUSED = [
    ("", "there is no bit string"),
    ("0011\n\n01010", "line 3: '01010' has 5 bit.*4 qubits"),
    ("O011\n0101", "line 1: .*'O' is not one of"),
    ("bits,count\n11,412\n101,97\n1110,3", "line 2: .*leading zeros: a spreadsheet"),
    ("11,10\n101,1", "line 1: .*leading zeros"),
    ("[1110, 101]", "entry 2: .*leading zeros"),
    ("1110\n1.01E+11", "line 2: .*spreadsheet"),
    ("001,1\n010,1", "line 1: '001' has 3 bit"),
    ("0011 01\n0101 10", "line 1: '001101' has 6 bit"),
    ("0,0,1,1,1\n0,1,0,1,1", "line 1: '00111' has 5 bit"),
    ("00 11\n01 1", "line 2: '011' has 3 bit"),
    ("0011,1011,5\n0101,1000,7", "line 1: .*not clear which columns"),
    ("0011,5\n0101,1,024\n1110,3", "line 2: .*3 column"),
    ("bits;count\n0011;1.000", "line 2: '1.000' is not a count"),
    ('{\n"0011": 4,\n"0101": -1}', "line 3: '-1' is not a count"),
    ('{"0x3": 4}', "hexadecimal"),
    ('["0011",\n"0101"', "line 2: not valid JSON"),
    (json.dumps([COUNTS, COUNTS]), "several experiments"),
    ("[" * 10**5, "nested too deeply"),
    (pickle.dumps(STRINGS), "a pickle is not read"),
    (npy(np.array(STRINGS, object)), "never unpickled"),
    (npy(BITS)[:-1], "cut short"),
    (npy(BITS)[:30], "header .* is damaged"),
    (npy(BITS * 2), "entry 1: 2 is not a bit"),
    (npy(BITS.T), "a row has 3 bit"),
    (npy(np.array([3, 5, 14])), r"numbers in the shape \(3,\)"),
    (npy(BITS).replace(b"(3, 4), }" + b" " * 9, b"(3000000000, 4), }"), "too large"),
    (gzip.compress(b"0011\n", mtime=0)[:-4], "damaged or cut short"),
    (b"PK\x03\x04", "zip archive"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=range(len(REFUSED)))
def test_a_refusal_names_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        parse(content)


def test_the_limits_hold_after_decompression(tmp_path, monkeypatch):
    path = tmp_path / "shots.gz"
    path.write_bytes(gzip.compress(b"0011\n" * 1000))
    assert len(read_bit_file(path, 4).strings) == 1000
    monkeypatch.setattr(limits, "MAX_STRINGS", 999)
    with pytest.raises(InputError, match=r"shots\.gz: too many lines"):
        read_bit_file(path, 4)
    monkeypatch.setattr(limits, "MAX_BYTES", 4999)
    with pytest.raises(InputError, match=r"shots\.gz: too large: the limit is 4,999 bytes"):
        read_bit_file(path, 4)
    with pytest.raises(InputError, match="cannot read the file"):
        read_bit_file(tmp_path, 4)


def test_two_columns_that_could_be_strings_or_counts_are_strings_with_a_warning(tmp_path):
    (tmp_path / "bits.csv").write_text("0011,1011\n0101,1000")
    with pytest.warns(InputWarning, match="'1011' is read as a bit string"):
        found = read_bit_file(tmp_path / "bits.csv", 4)
    assert list(found.strings) == ["0011", "1011", "0101", "1000"]
