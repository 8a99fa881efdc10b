import re
import shlex

from manual import examples
from support import command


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
