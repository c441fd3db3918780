"""Signals, full disks, byte-order marks and locales, met by the real command."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, limits and locales")
SHEET = ["sheet", "own.py", "--class", "class.csv", "--out", "next"]
GRADE = ["grade", "week/returned", "--out", "next"]
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": ""}


def command(arguments, first="", **environment):
    code = f"import os, pathlib, sys\n{first}\nfrom tslab.cli import main\nsys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-B", "-c", code, *arguments], env=os.environ | environment, capture_output=True, check=False
    )
    return done.returncode, (done.stdout + done.stderr).decode()


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def signal_after(method, number):
    return (
        f"real = pathlib.Path.{method}\n"
        f"pathlib.Path.{method} = lambda *given: [real(*given), os.kill(os.getpid(), {number:d})][0]"
    )


@posix
@pytest.mark.parametrize(("arguments", "number"), [(SHEET, signal.SIGTERM), (GRADE, signal.SIGINT)])
def test_a_signal_leaves_all_or_nothing_and_the_command_says_which(week, arguments, number):
    week.student("A", right=True).save()
    before = everything()
    status, said = command(arguments, signal_after("write_bytes", number))
    assert status == 128 + number and "Interrupted. Nothing was written." in said and everything() == before
    status, said = command(arguments, signal_after("rename", number))
    assert status == 128 + number and 'next" was written in full.' in said
    assert len([*Path("next").glob("*/*")]) == (3 if arguments is SHEET else 1)


@posix
@pytest.mark.parametrize("arguments", [SHEET, GRADE, ["lab", "next", "--copy-only"]])
def test_a_full_disk_leaves_nothing(week, arguments):
    week.student("A", right=True).save()
    before = everything()
    status, said = command(arguments, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))")
    assert status == 1 and "Nothing was written. Make room" in said and everything() == before


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_every_file_may_have_a_byte_order_mark(lecturer, encoding):
    def resave(path):
        path.write_bytes(("\ufeff" + path.read_text("utf-8")).replace("\n", "\r\n").encode(encoding))

    resave(Path("class.csv"))
    resave(Path("own.py"))
    lecturer.set()
    resave(lecturer.student("A", right=True).save())
    resave(Path("week/record.json"))
    row = lecturer.grade()["A"]
    assert (row["id"], row["total"], row["status"], row["notes"]) == ("007", "2", "marked", "")


@posix
def test_an_ascii_locale_gives_the_same_files_as_utf8(lecturer):
    Path("class.csv").write_text("id,Élève\n1,Étudiant A\n2,学生 B\n", "utf-8")
    Path("own.py").rename("übung.py")
    sheet = ["sheet", "übung.py", "--class", "class.csv", "--name-column", "Élève", "--title", "Série", "--seed", "1"]
    results = []
    for place, environment in enumerate([{"PYTHONUTF8": "1"}, ASCII]):
        status, said = command([*sheet, "--out", "été"], **environment)
        assert status == 0 and "été/returned" in said
        for path in Path("été/students").iterdir():
            notebook = lecturer.open(path)
            notebook.answer(1, 5)
            notebook.save()
        assert command(["grade", "été/returned"], **environment)[0] == 0
        files = everything().items()
        results.append(
            {path: content for path, content in files if path.parts[0] == "été" and "returned" not in path.parts}
        )
        Path("été").rename(str(place))
    assert results[0] == results[1] and Path("été/marks/feedback/été-2-学生-B.html") in results[1]
    assert "Etudiant A" in said
