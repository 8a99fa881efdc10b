import re
import shlex
import shutil

from manual import examples
from support import ROOT, command, copy_examples, python


def test_every_example_of_the_manual_runs(capsys):
    names = {}
    for example in examples():
        is_file = example.write_if_file()
        if example.language == "python":
            capsys.readouterr()
            exec(example.text, names)
            for test in re.findall(r"^def (test_\w+)", example.text, re.M):
                names[test]()
        elif example.language == "text":
            pattern = ".*".join(map(re.escape, example.text.split("…")))
            assert re.match(pattern, capsys.readouterr().out, re.S)
        elif example.language == "sh":
            # `.ci/python` tries the ways to install.
            for line in example.text.splitlines():
                program, *arguments = shlex.split(line)
                assert program == "pip" or command(*arguments).returncode == 0
        else:
            assert is_file, example
    assert "trace" in names


def test_the_example_of_the_readme_runs():
    shutil.copytree(ROOT / "examples", "examples")
    (example,) = (block for block in examples("README.md") if block.language == "python")
    exec(example.text, {})


def test_the_example_for_dask_runs():
    copy_examples()
    (line,) = (block.text for block in examples("docs/scaling.md") if ".dask" in block.text)
    _, *arguments = shlex.split(re.sub(r"--tests \d+", "--tests 40", line))
    ran = python(*arguments)
    assert ran.returncode == 0, ran.stderr
