import pytest

from wavestrain import InputError
from wavestrain.tables import read_table, read_text

COLUMNS = {"y": (), "z": ()}


def read(tmp_path, content):
    (path := tmp_path / "t.csv").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    table = read_table(path)
    return [table.numbers(i, "m").tolist() for i in table.locate(COLUMNS).values()]


@pytest.mark.parametrize(
    "content",
    [
        "y,z\n0,0\n1.5,0.25\n",
        "0 0\n1.5   0.25",
        "0, 0\r\n1.5, 0.25\r\n",
        "Y;Z\r\n0;0\r\n1,5;0,25\r\n;\r\n",
        "y z\n0 0\n1,5 0,25\n",
        'y,z\n0,0\n"1,5","0,25"\n',
        "Frame 12 offsets\n\nz\ty\n0\t0\n\n0.25\t1.5\n",
        "sep=;\ny (mm);z [cm]\n0;0\n1500;25\n",
        "Y (MM),Z (Mm)\n0,0\n1500,250\n",
        "y (mm) z (mm)\n0 0\n1500 250\n",
        "y,z\nmm,m\n0,0\n1500,0.25\n",
        "# y, z\n0,0\n# a note\n1.5D0,2.5d-1\n",
        "point,y,z,note\nA,0,0,keel\nB,1.5,0.25,\n",
        "y,z\n0,0\n1.5,0.25\n".encode("utf-16"),
        "y,z\n0,0\n1.5,0.25\n".encode("utf-16-be"),
        "y,z\n0,0\n1.5,0.25\n".encode("utf-8-sig"),
        "Νομέας 3\ny;z\n0;0\n1,5;0,25\n".encode("cp1253"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == [[0, 1.5], [0, 0.25]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("y,z\n0,0\n1,5,0,25\n2,1\n", "t.csv:3: found 4 values, but line 2 has 2"),
        ("y,z\n0,0\n1.5,abc\n2,1\n", "t.csv:3: column 2 holds 'abc'"),
        ("y,z\n#N/A,0\n1.5,1\n2,1\n", "t.csv:2: column 1 holds '#N/A'"),
        ("y,z\n0,\n1.5,1\n2,1\n", "t.csv:2: column 2 holds ''"),
        ("y,z\n0,oops\n1.5,1\n2,1\n", "t.csv:2"),
        ("y,z\n0,0\n1,nan\n2,1\n", "t.csv:3: column 2 holds 'nan'"),
        (
            'y,z\n0,0\n"1,500",250\n',
            "t.csv:3: the comma in '1,500' could mark decimals or thousands",
        ),
        ("a,b\n0,0\n1,1\n", "no column is named 'y'"),
        ("y (kg),z\n0,0\n1,1\n", "column 1: kg cannot be converted to m"),
        ("0,0,0\n1,1,1\n", "found 3 columns and no header"),
        ("", "holds no rows of numbers"),
        (b"PK\x03\x04\x00\x00" + b"x" * 99, "not a text file"),
    ],
)
def test_what_cannot_be_read_for_certain_is_named(tmp_path, content, message):
    with pytest.raises(InputError) as error:
        read(tmp_path, content)
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("case;speed\nΠλήρες φορτίο;3\nΈρμα;4\n", "cp1253"),
        ("# Νομέας 3, γωνία β σε °\ny (μm);z\n", "cp1253"),
        ("cas;vitesse\nCréée à Brest;3\nété;4\n", "cp1252"),
        ("Größe;Höhe (µm)\nÅrø;20°\n", "cp1252"),
        ("jäääär;Pärnu;Võru\n", "cp1252"),
    ],
)
def test_names_keep_their_letters_in_greek_and_western_code_pages(tmp_path, text, page):
    (path := tmp_path / "t.csv").write_bytes(text.encode(page))
    assert read_text(path) == text
