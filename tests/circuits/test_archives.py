import gzip
import io
import random
import re
import tarfile

import pytest

from feynbench.circuits import InputError, archives, circuit_paths, read_circuit, read_circuits

MEMBERS = {
    "./4x4/inst_4x4_10_0.txt": b"2\n0 h 0\n",
    "./4x4/inst_4x4_9_0.txt": b"3\n0 h 0\n",
    "./4x4/._inst_4x4_9_0.txt": b"\0\5\x16\7",
    "./README.md": b"Circuits",
    "./more/a.qasm.gz": gzip.compress(b"qreg q[4];", mtime=0),
}


def tar(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


@pytest.fixture
def archive(tmp_path):
    path = tmp_path / "my 4x4.tar.gz"
    path.write_bytes(gzip.compress(tar(MEMBERS)))
    return path


def test_members_come_in_order_under_names_that_read_them_again(archive):
    found = read_circuits(archive)
    assert [circuit.num_qubits for _, circuit in found] == [3, 2, 4]
    assert found[0][0] == f"{archive}/4x4/inst_4x4_9_0.txt"
    assert [(path, read_circuit(path)) for path in circuit_paths(archive)] == found
    assert list(archive.parent.iterdir()) == [archive]


@pytest.mark.parametrize(
    ("inside", "sizes"), [("4x4", [3, 2]), ("inst_4x4_9_0.txt", [3]), ("4x4/*_10_*", [2])]
)
def test_a_folder_a_bare_name_or_a_pattern_chooses_members(archive, inside, sizes):
    assert [circuit.num_qubits for _, circuit in read_circuits(archive / inside)] == sizes


@pytest.mark.parametrize(
    ("inside", "message"),
    [("", "holds 3 circuits. Choose one"), ("4x4/inst_4x4_9_1.txt", "mean '4x4/inst_4x4_9_0.txt'")],
)
def test_an_unclear_choice_is_explained(archive, inside, message):
    with pytest.raises(InputError, match=message):
        read_circuit(archive / inside)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(b"2\n0 h 2", mtime=0), "in:2: qubit 2 is out of range"),
        (tar({"d/a.txt": b"2\n\n0 h 2"}), "in/d/a.txt:3: qubit 2 is out of range"),
        (gzip.compress(b"2\n0 h 0", mtime=0)[:-6], "in: the file is damaged or cut short"),
        (b"2" + b" " * 20_000, "in: too large"),
        (gzip.compress(b"2" + b" " * 20_000, mtime=0), "in: too large"),
        (tar(dict.fromkeys("ab", gzip.compress(b"2" + b" " * 15_000, mtime=0))), "in: too large"),
        (tar(dict.fromkeys("abcd", b"2")), "in: too many members"),
        (tar({"README": b"none"}), "in: the archive holds no circuit files"),
    ],
    ids=range(8),
)
def test_faults_and_limits_name_the_file(tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(archives, "MAX_FILE_BYTES", 20_000)
    monkeypatch.setattr(archives, "MAX_ARCHIVE_MEMBERS", 3)
    (tmp_path / "in").write_bytes(content)
    with pytest.raises(InputError, match=re.escape(message)):
        read_circuits(tmp_path / "in")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_damaged_archive_is_read_whole_or_refused(archive, pack):
    rng = random.Random(0)
    for _ in range(200):
        content = bytearray(pack(tar(MEMBERS).rstrip(b"\0") + bytes(1024)))
        content[rng.randrange(len(content))] = rng.randrange(256)
        archive.write_bytes(content)
        try:
            assert len(read_circuits(archive)) == 3
        except InputError as error:
            assert str(error).startswith(str(archive))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", ["huge.qasm", "README"])
def test_an_oversized_member_is_refused_from_its_header(archive, pack, name):
    member = tarfile.TarInfo(name)
    member.size = 2**31
    archive.write_bytes(pack(member.tobuf()))  # Reading any of it would find it cut short.
    with pytest.raises(InputError, match=f"too large with its member '{name}'"):
        read_circuits(archive)


def test_an_oversized_name_is_refused_from_its_header(archive):
    member = tarfile.TarInfo("name")
    member.size, member.type = 2**31, tarfile.GNUTYPE_LONGNAME
    archive.write_bytes(gzip.compress(member.tobuf() + bytes(2**21)))
    with pytest.raises(InputError, match="too large"):
        read_circuits(archive)


def test_a_member_includes_its_neighbour(archive):
    members = {"d/a.qasm": b'include "g.inc"; qreg q[1]; g q;', "d/g.inc": b"gate g a { x a; }"}
    archive.write_bytes(gzip.compress(tar(members)))
    assert [gate.name for gate in read_circuit(archive).gates] == ["x"]
